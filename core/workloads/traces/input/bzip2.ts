// The package's own entry is a Node stream, which cannot be read synchronously, so this uses the decoder under it.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- It has no types, and ours must come with any project that imports this file.
/// <reference path="./unbzip2-stream.d.ts" />
import bitIterator from 'unbzip2-stream/lib/bit_iterator';
import decoder from 'unbzip2-stream/lib/bzip2';
import type { Codec } from './codec';

const BLOCK_BYTES_PER_LEVEL = 100_000;
const OUTPUT_BYTES = 64 * 1024;

/** Decodes a block at a time. A file may hold several streams, as parallel compressors write it. */
export const bunzip2: Codec = (input, emit) => {
  let output = new Uint8Array(OUTPUT_BYTES);
  let filled = 0;
  const flush = (): void => {
    emit(output.subarray(0, filled));
    output = new Uint8Array(OUTPUT_BYTES);
    filled = 0;
  };
  const write = (byte: number): void => {
    output[filled++] = byte;
    if (filled === OUTPUT_BYTES) flush();
  };
  const bits = bitIterator(() => {
    const chunk = input.next();
    if (chunk === null) throw new Error('it ends too soon');
    return chunk;
  });
  let block = new Int32Array(0);
  /** Of the current stream so far; null between streams. */
  let checksum: number | null = null;
  return () => {
    try {
      if (checksum === null) block = new Int32Array(BLOCK_BYTES_PER_LEVEL * decoder.header(bits));
      checksum = decoder.decompress(bits, write, block, block.length, checksum ?? 0);
    } catch (error) {
      // Its own messages are jokes.
      throw (error as Error).name === 'Bzip2Error' ? new Error('its bzip2 data fails its checks') : error;
    }
    flush();
    return checksum !== null || bits.bytesRead < input.position || !input.isAtEnd;
  };
};
