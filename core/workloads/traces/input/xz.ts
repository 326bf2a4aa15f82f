// XZ Embedded, as xz-decompress compiles it to WebAssembly. The package offers it only as an asynchronous stream,
// which the simulator cannot wait for, so this drives the same module itself. That is why its version is pinned.
import type { Codec } from './codec';

/** TypeScript declares it only among a browser's types. */
declare const WebAssembly: {
  instantiate: unknown;
  Module: new (bytes: ArrayBuffer) => object;
  Instance: new (module: object) => { exports: XzModule };
};

interface XzModule {
  memory: { buffer: ArrayBuffer };
  create_context(): number;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

/** The 32-bit words at the start of a context. */
const enum Word {
  BufferBytes,
  Input,
  InputTaken,
  InputBytes,
  Output,
  OutputBytes,
  Count,
}

/** XZ Embedded's `xz_ret`. */
const enum Status {
  Ok = 0,
  StreamEnd = 1,
  PastMemoryLimit = 4,
  UnknownOptions = 6,
  Starved = 8,
}

/** A sound file that needs something which this decoder lacks. */
export class UnsupportedXz extends Error {}

let compiled: object | undefined;

/** The package hands its module to `WebAssembly.instantiate` before it first waits, and to nobody else. */
function compile(): object {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Loading it loads web streams, which other traces need not wait for.
  const { XzReadableStream } = require('xz-decompress') as {
    XzReadableStream: { _getModuleInstance(): Promise<void> };
  };
  const { instantiate } = WebAssembly;
  let bytes = new ArrayBuffer(0);
  const intercept = (given: ArrayBuffer): Promise<never> => new Promise(() => (bytes = given));
  WebAssembly.instantiate = intercept;
  try {
    void XzReadableStream._getModuleInstance();
  } finally {
    WebAssembly.instantiate = instantiate;
  }
  return new WebAssembly.Module(bytes);
}

function failure(status: number): Error {
  if (status === Status.PastMemoryLimit) return new UnsupportedXz('a dictionary past the limit of 64 MiB');
  if (status === Status.UnknownOptions) return new UnsupportedXz('a filter or a check that is not supported');
  return new Error(status === Status.Starved ? 'it ends too soon' : 'its xz data fails its checks');
}

/** The module itself goes on from one stream to the next, until it is given no input. */
export const unxz: Codec = (input, emit) => {
  const xz = new WebAssembly.Instance((compiled ??= compile())).exports;
  const context = xz.create_context();
  // Views are made afresh, since any call may move the memory.
  const words = (): Uint32Array => new Uint32Array(xz.memory.buffer, context, Word.Count);
  const bytesAt = (buffer: Word, length: number): Uint8Array =>
    new Uint8Array(xz.memory.buffer, words()[buffer], length);
  return () => {
    if (words()[Word.InputTaken] === words()[Word.InputBytes]) {
      const chunk = input.next(words()[Word.BufferBytes]) ?? new Uint8Array(0);
      bytesAt(Word.Input, chunk.length).set(chunk);
      xz.supply_input(context, chunk.length);
    }
    const status = xz.get_next_output(context);
    if (status !== Status.Ok && status !== Status.StreamEnd) throw failure(status);
    emit(bytesAt(Word.Output, words()[Word.OutputBytes]).slice());
    words()[Word.OutputBytes] = 0;
    return status === Status.Ok;
  };
};
