import { crc32 } from 'node:zlib';
import { Gunzip } from 'fflate';
import { Decompress } from 'fzstd';
import { causeOf, InputError } from '../../../schema/input-error';
import { quote } from '../../../schema/suggest';
import { type ByteStream, Cursor, peek } from './bytes';
import { bunzip2 } from './bzip2';
import { type Codec, pushed } from './codec';
import type { DiskFile } from './disk-file';
import { UnsupportedXz, unxz } from './xz';

/** Real traces shrink 3 to 30 times. Past the allowance, far more than that is taken for a decompression bomb. */
const MAX_EXPANSION = 200;
const EXPANSION_ALLOWANCE_BYTES = 64 * 2 ** 20;
const MAX_ZSTD_WINDOW_LOG = 27;
const GZIP_TRAILER_BYTES = 8;
const MAGIC_BYTES = 10;

/** The library does not look at gzip's checksum, so this does, for the last member of the file. */
const gunzip = pushed((emit) => {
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
});

const unzstd = pushed((emit) => new Decompress(emit));

function codecFor(head: Buffer, path: string): Codec | undefined {
  const start = head.toString('latin1', 0, MAGIC_BYTES);
  if (start.startsWith('\x1f\x8b\x08')) return gunzip;
  if (start.startsWith('\xfd7zXZ\0')) return unxz;
  if (/^BZh[1-9](1AY&SY|.rE8P)/s.test(start)) return bunzip2;
  const magic = head.length >= 6 ? head.readUInt32LE(0) : 0;
  if (magic !== 0xfd2fb528 && magic >>> 4 !== 0x184d2a5) return undefined;
  const hasWindow = magic === 0xfd2fb528 && (head[4] & 0x20) === 0;
  if (hasWindow && 10 + (head[5] >> 3) > MAX_ZSTD_WINDOW_LOG)
    throw new InputError(`${quote(path)} has a zstd window past the limit of 128 MiB; decompress it first`);
  return unzstd;
}

export function damaged({ path }: DiskFile, cause: string): InputError {
  return new InputError(`${quote(path)} is damaged or cut short: ${cause}`);
}

const isBomb = (outBytes: number, inBytes: number): boolean =>
  outBytes > EXPANSION_ALLOWANCE_BYTES + MAX_EXPANSION * inBytes;

/** The limit holds for this stream so far, and for all that comes out of `file`, however its archives nest. */
export function decoded(stream: ByteStream, codec: Codec, file: DiskFile): ByteStream {
  const input = new Cursor(stream);
  const ready: Uint8Array[] = [];
  let outBytes = 0;
  const step = codec(input, (data) => {
    outBytes += data.length;
    file.expandedBytes += data.length;
    if (isBomb(outBytes, input.position) || isBomb(file.expandedBytes, file.sizeBytes)) {
      throw new InputError(
        `${quote(file.path)} expands past the limit of ${MAX_EXPANSION} times its size; if it is a real trace, decompress it first`,
      );
    }
    if (data.length > 0) ready.push(data);
  });
  let hasMore = true;
  return {
    next(): Uint8Array | null {
      try {
        while (ready.length === 0 && hasMore) hasMore = step();
      } catch (error) {
        if (error instanceof UnsupportedXz)
          throw new InputError(`${quote(file.path)} uses xz with ${error.message}; decompress it first`);
        throw error instanceof InputError ? error : damaged(file, causeOf(error));
      }
      return ready.shift() ?? null;
    },
  };
}

/** The stream's content, decompressed if its first bytes show it to be compressed. `file` is where it comes from. */
export function decompressed(raw: ByteStream, file: DiskFile): ByteStream {
  const { head, stream } = peek(raw, MAGIC_BYTES);
  const codec = codecFor(head, file.path);
  return codec ? decoded(stream, codec, file) : stream;
}
