import { crc32 } from 'node:zlib';
import { Gunzip } from 'fflate';
import { Decompress } from 'fzstd';
import { causeOf, InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import type { ByteStream } from './bytes';

/** Real traces shrink 3 to 30 times. Past the allowance, far more than that is taken for a decompression bomb. */
const MAX_EXPANSION = 200;
const EXPANSION_ALLOWANCE_BYTES = 64 * 2 ** 20;
const MAX_ZSTD_WINDOW_LOG = 27;
const SLICE_BYTES = 32 * 1024;
const GZIP_TRAILER_BYTES = 8;

interface Decoder {
  push(chunk: Uint8Array, isLast: boolean): void;
}

/** The library does not look at gzip's checksum, so this does, for the last member of the file. */
function gunzip(emit: (data: Uint8Array) => void): Decoder {
  let checksum = 0;
  let tail = Buffer.alloc(0);
  const decoder = new Gunzip((data) => {
    if (data.length > 0) checksum = crc32(data, checksum);
    emit(data);
  });
  decoder.onmember = () => (checksum = 0);
  return {
    push(chunk, isLast): void {
      tail = Buffer.concat([tail, chunk.subarray(-GZIP_TRAILER_BYTES)]).subarray(-GZIP_TRAILER_BYTES);
      decoder.push(chunk, isLast);
      if (isLast && tail.readUInt32LE(0) !== checksum) throw new Error('its checksum is wrong');
    },
  };
}

function decoderFor(head: Buffer, path: string): ((emit: (data: Uint8Array) => void) => Decoder) | undefined {
  if (head[0] === 0x1f && head[1] === 0x8b && head[2] === 8) return gunzip;
  const magic = head.length >= 6 ? head.readUInt32LE(0) : 0;
  if (magic === 0xfd2fb528 || magic >>> 4 === 0x184d2a5) {
    const hasWindow = magic === 0xfd2fb528 && (head[4] & 0x20) === 0;
    if (hasWindow && 10 + (head[5] >> 3) > MAX_ZSTD_WINDOW_LOG)
      throw new InputError(`${quote(path)} has a zstd window past the limit of 128 MiB; decompress it first`);
    return (emit) => new Decompress(emit);
  }
  return undefined;
}

/** The stream's content, if `head`, its start, shows it to be compressed; otherwise the stream itself. */
export function decompressed(stream: ByteStream, head: Buffer, path: string): ByteStream {
  const ready: Uint8Array[] = [];
  let [inBytes, outBytes] = [0, 0];
  const decoder = decoderFor(
    head,
    path,
  )?.((data) => {
    outBytes += data.length;
    if (outBytes > EXPANSION_ALLOWANCE_BYTES + MAX_EXPANSION * inBytes) {
      throw new InputError(
        `${quote(path)} expands past the limit of ${MAX_EXPANSION} times its size; if it is a real trace, decompress it first`,
      );
    }
    if (data.length > 0) ready.push(data);
  });
  if (decoder === undefined) return stream;

  let input: Uint8Array | null = new Uint8Array(0);
  return {
    next(): Uint8Array | null {
      while (ready.length === 0 && input !== null) {
        if (input.length === 0) input = stream.next();
        // A copy, since the decoders keep what they are given and the stream reuses its buffer.
        const slice = new Uint8Array(input?.subarray(0, SLICE_BYTES) ?? []);
        input = input?.subarray(slice.length) ?? null;
        inBytes += slice.length;
        try {
          decoder.push(slice, input === null);
        } catch (error) {
          throw error instanceof InputError
            ? error
            : new InputError(`${quote(path)} is damaged or cut short: ${causeOf(error)}`);
        }
      }
      return ready.shift() ?? null;
    },
  };
}
