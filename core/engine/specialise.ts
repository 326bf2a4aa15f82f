import { runInThisContext } from 'node:vm';

let copies = 0;

/**
 * Calls a fresh copy of `factory`. V8 takes the variables that a closure captures for constants, but only if no other closure
 * shares its code. It then drops the checks of their classes and writes their arrays' addresses into the machine code, which
 * saves a fifth of a tight loop's time. `factory` must use nothing from outside itself but its arguments, and name no inner function.
 */
export function specialised<Arguments extends unknown[], Made>(
  factory: (...given: Arguments) => Made,
  ...given: Arguments
): Made {
  return (runInThisContext(`'use strict'; (${factory.toString()}) // ${++copies}`) as typeof factory)(
    ...given,
  );
}
