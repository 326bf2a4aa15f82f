declare module 'unbzip2-stream/lib/bit_iterator' {
  export interface Bits {
    (count: number | null): number;
    bytesRead: number;
  }
  export default function bitIterator(nextBuffer: () => Uint8Array): Bits;
}

declare module 'unbzip2-stream/lib/bzip2' {
  import type { Bits } from 'unbzip2-stream/lib/bit_iterator';

  const decoder: {
    /** Reads a stream's header, and returns its level. */
    header(bits: Bits): number;
    /** Decodes one block, and returns the stream's checksum so far, or null at the stream's end. */
    decompress(
      bits: Bits,
      write: (byte: number) => void,
      block: Int32Array,
      blockLength: number,
      checksum: number,
    ): number | null;
  };
  export default decoder;
}
