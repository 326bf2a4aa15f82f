// The kinds of value that a key can take. Every scalar arrives as the text that the user wrote.
import * as z from 'zod/mini';
import type { Span } from '../engine/measurement';
import { listOf, quote, unknown } from './suggest';
import {
  formatQuantity,
  parseQuantity,
  type Quantity,
  type QuantityKind,
  unitsStartingWith,
  withoutFloatNoise,
} from './units';

/** Its schema is made on first use: a notebook reads few of the declared fields and a worker none, yet both must start quickly. */
export class Field<T = unknown> {
  private made: z.ZodMiniType<T> | undefined;

  constructor(
    private readonly make: () => z.ZodMiniType<T>,
    public info: FieldInfo = { form: '' },
  ) {}

  get schema(): z.ZodMiniType<T> {
    return (this.made ??= this.make());
  }
}

/** What documentation and the resolver can learn about a field. */
export interface FieldInfo {
  /** The form of the value, such as "bytes" or "`around`, `through` or `back`". */
  form: string;
  description?: string;
  /** The default, as a user would write it. */
  default?: string;
  /** Set where the value names something that the resolver must find. */
  refersTo?: 'device';
  /** The keys of a map. */
  shape?: Record<string, Field>;
  /** The words that it takes. */
  words?: readonly string[];
  /** One of those words as charts and tables write it. */
  titleOf?: (word: string) => string;
  /** Where each word is also the key of a one-key map: what it means, and its options. */
  members?: readonly { name: string; description: string; options: Field }[];
  /** The kinds of quantity that it takes. */
  kinds?: QuantityKind[];
  isRequired?: boolean;
  /** Each says why the key has no effect in a run, if so. `idleWhen` adds them. */
  idleRules?: ((setting: never) => string | false)[];
}

export function infoOf(field: Field): FieldInfo {
  return field.info;
}

export function withInfo<F extends Field>(field: F, info: FieldInfo): F {
  field.info = info;
  return field;
}

/** Thrown by a field's reader to reject a value. `path` leads from the field to the part at fault. */
export class Rejection extends Error {
  constructor(
    message: string,
    readonly path: PropertyKey[] = [],
    readonly blamesKey = false,
  ) {
    super(message);
  }
}

/** A field from a function that returns the parsed value or throws a `Rejection`. */
export function field<T>(form: string, read: (input: unknown) => T): Field<T> {
  const make = (): z.ZodMiniType<T> =>
    z.transform((input: unknown, context) => {
      try {
        if (input === undefined || input === null) throw new Rejection(`needs a value: ${form}`);
        return read(input);
      } catch (error) {
        const errors: unknown[] = error instanceof AggregateError ? error.errors : [error];
        for (const each of errors) {
          if (!(each instanceof Rejection)) throw error;
          const { message, path, blamesKey } = each;
          context.issues.push({ code: 'custom', input, message, path: [...path], params: { blamesKey } });
        }
        return z.NEVER;
      }
    });
  return new Field(make, { form });
}

/** Throws all of the field's rejections at once, with `path` before theirs. */
export function parseWith<T>({ schema }: Field<T>, input: unknown, ...path: PropertyKey[]): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new AggregateError(
    result.error.issues.map((issue) => {
      const blamesKey = issue.code === 'custom' && issue.params?.blamesKey === true;
      return new Rejection(issue.message, [...path, ...issue.path], blamesKey);
    }),
  );
}

export function isMap(input: unknown): input is Record<string, unknown> {
  return typeof input === 'object' && input !== null && !Array.isArray(input);
}

function scalar<T>(info: FieldInfo, read: (text: string) => T): Field<T> {
  const { form } = info;
  const schema = field(form, (input) => {
    if (typeof input === 'string') return read(input);
    throw new Rejection(`must be ${form}, not a ${Array.isArray(input) ? 'list' : 'map'}`);
  });
  return withInfo(schema, info);
}

export const text = (form = 'text'): Field<string> => scalar({ form }, (value) => value);

/** `fair-slowdown` as "Fair slowdown". */
export const plainTitle = (word: string): string =>
  word.charAt(0).toUpperCase() + word.slice(1).replaceAll('-', ' ');

/** One of some words, in any letter case. `titles` has those that need more than a capital in a chart. */
export function choice<const T extends string>(
  what: string,
  words: readonly T[],
  titles: Partial<Record<string, string>> = {},
): Field<T> {
  const titleOf = (word: string): string => titles[word] ?? plainTitle(word);
  return scalar({ form: listOf(words), words, titleOf }, (value) => {
    const word = words.find((candidate) => candidate.toLowerCase() === value.toLowerCase());
    if (word === undefined) throw new Rejection(unknown(what, value, words));
    return word;
  });
}

export function flag(): Field<boolean> {
  return scalar({ form: '`true` or `false`', words: ['true', 'false'] }, (value) => {
    if (/^(true|yes|on)$/i.test(value)) return true;
    if (/^(false|no|off)$/i.test(value)) return false;
    throw new Rejection(`must be \`true\` or \`false\`, not ${quote(value)}`);
  });
}

/** How each kind of quantity is named in messages, and units to suggest for a bare number. */
export const QUANTITY_KINDS: Record<QuantityKind, { name: string; example: string; units: string[] }> = {
  number: { name: 'a number', example: '8', units: [] },
  bytes: { name: 'a size', example: '4KiB', units: ['B', 'KiB', 'GiB'] },
  time: { name: 'a time', example: '10us', units: ['us', 'ms', 's'] },
  bandwidth: { name: 'a bandwidth', example: '2.5GB/s', units: ['MB/s', 'GB/s'] },
  rate: { name: 'a rate', example: '50k/s', units: ['/s'] },
  share: { name: 'a share', example: '95%', units: ['%'] },
  objects: { name: 'a count of objects', example: '5000 objects', units: [' objects'] },
  requests: { name: 'a count of requests', example: '1000 requests', units: [' requests'] },
};

export interface Bounds {
  /** Inclusive. Without it the value must be above zero. */
  min?: number;
  max?: number;
  whole?: boolean;
}

/** What a bare number may have meant. The letter of `50k` or `4M` is a multiple, or else the start of a unit. */
function withUnits(bare: string, kind: QuantityKind): string[] {
  const [digits, letter] = bare.split(/\s*([a-z])$/i);
  const guesses =
    letter && ['bytes', 'time', 'bandwidth'].includes(kind)
      ? unitsStartingWith(letter, kind).map((unit) => digits + unit)
      : QUANTITY_KINDS[kind].units.map((unit) => bare + unit);
  return guesses.filter((guess) => parseQuantity(guess)?.kind === kind);
}

function readQuantity(value: string, kinds: QuantityKind[]): Quantity {
  const parsed = parseQuantity(value);
  if (parsed && kinds.includes(parsed.kind)) return parsed;
  if (parsed?.kind === 'number') {
    // The unit does not matter to zero, nor to a fraction where only a share will do.
    const isFraction = kinds.length === 1 && kinds[0] === 'share' && parsed.value <= 1;
    if (parsed.value <= 0 || isFraction) return { value: parsed.value, kind: kinds[0] };
    const guesses = kinds.flatMap((kind) => withUnits(value, kind));
    if (guesses.length > 0) throw new Rejection(`needs a unit: ${quote(value)} could be ${listOf(guesses)}`);
  }
  const wanted = kinds.map(
    (kind) => `${QUANTITY_KINDS[kind].name} such as ${quote(QUANTITY_KINDS[kind].example)}`,
  );
  throw new Rejection(`must be ${wanted.join(' or ')}, not ${quote(value)}`);
}

/** A quantity of any of some kinds, in base units. */
export function quantity(kinds: QuantityKind[], bounds: Bounds = {}): Field<Quantity> {
  return scalar({ form: kinds.map((kind) => QUANTITY_KINDS[kind].name).join(' or '), kinds }, (written) => {
    const { value, kind } = readQuantity(written, kinds);
    const { min, max = Number.MAX_SAFE_INTEGER, whole = kind === 'objects' || kind === 'requests' } = bounds;
    const reject = (rule: string): Rejection => new Rejection(`must be ${rule}, not ${quote(written)}`);
    if (min === undefined && value <= 0) throw reject('above zero');
    if (min !== undefined && value < min)
      throw reject(min === 0 ? 'zero or more' : `at least ${formatQuantity(min, kind)}`);
    if (value > max) throw reject(`at most ${formatQuantity(max, kind)}`);
    if (whole && !Number.isInteger(value)) throw reject('a whole number');
    return { value, kind };
  });
}

/** `inner`, with `convert` applied to its result. `convert` may throw a `Rejection`. */
export function mapped<T, U>(inner: Field<T>, convert: (value: T) => U): Field<U> {
  const info = infoOf(inner);
  return withInfo(
    field(info.form, (input) => convert(parseWith(inner, input))),
    info,
  );
}

const single = (kind: QuantityKind, bounds?: Bounds): Field<number> =>
  mapped(quantity([kind], bounds), ({ value }) => value);

export const toNs = (seconds: number): number => withoutFloatNoise(seconds * 1e9);

export const number = (bounds?: Bounds): Field<number> => single('number', bounds);
export const count = (bounds?: Bounds): Field<number> => single('number', { min: 1, whole: true, ...bounds });
export const bytes = (bounds?: Bounds): Field<number> => mapped(single('bytes', bounds), Math.ceil);
/** Parsed to nanoseconds; its bounds are in seconds. */
export const time = (bounds?: Bounds): Field<number> => mapped(single('time', bounds), toNs);
export const bandwidth = (bounds?: Bounds): Field<number> => single('bandwidth', bounds);
export const rate = (bounds?: Bounds): Field<number> => single('rate', bounds);
export const share = (bounds?: Bounds): Field<number> => single('share', { min: 0, max: 1, ...bounds });

/** A stretch of a run: a time, or a count such as `1000 requests`. */
export const span = (bounds?: Bounds): Field<Span> =>
  mapped(quantity(['time', 'requests'], bounds), ({ kind, value }) =>
    kind === 'time' && value > 0 ? { ns: toNs(value) } : { requests: value },
  );

/** A value that the resolver reads from its node, which knows its place. */
export const deferred = (form: string): Field => field(form, (input) => input);
