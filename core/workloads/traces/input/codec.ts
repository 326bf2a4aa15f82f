import type { Cursor } from './bytes';

/** Takes decompressed bytes, which are then its own. It throws once there are too many. */
export type Emit = (data: Uint8Array) => void;

/** Starts decompressing `input`. Each call of what it returns does a little more, and says whether any is left. */
export type Codec = (input: Cursor, emit: Emit) => () => boolean;

const SLICE_BYTES = 32 * 1024;

interface PushedDecoder {
  push(chunk: Uint8Array, isLast: boolean): void;
}

/** For a library that is given its input, rather than asking for it. */
export function pushed(create: (emit: Emit) => PushedDecoder): Codec {
  return (input, emit) => {
    const decoder = create(emit);
    return () => {
      const slice = input.next(SLICE_BYTES);
      // A copy, since the decoders keep what they are given and the stream reuses its buffer.
      decoder.push(new Uint8Array(slice ?? []), slice === null);
      return slice !== null;
    };
  };
}
