// Finds the members of a zip file by its central directory (PKWARE's APPNOTE, §4.3), so that each can be streamed alone.
import { crc32 } from 'node:zlib';
import { Inflate } from 'fflate';
import { InputError } from '../../../schema/input-error';
import { quote } from '../../../schema/suggest';
import { MAX_MEMBERS, type Member } from './archive';
import { type ByteStream, Cursor } from './bytes';
import { bunzip2 } from './bzip2';
import { type Codec, pushed } from './codec';
import { damaged, decoded } from './decompress';
import type { DiskFile } from './disk-file';

const END_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
const ZIP64_LOCATOR_BYTES = 20;
const ZIP64_END_BYTES = 56;
const ENTRY_BYTES = 46;
const LOCAL_HEADER_BYTES = 30;
/** Stands for a number that is in the zip64 field instead. */
const TOO_LARGE = 0xffffffff;
const STORED = 0;
const CODECS: Partial<Record<number, Codec>> = { 8: pushed((emit) => new Inflate(emit)), 12: bunzip2 };

export const isZip = (head: Buffer): boolean => head.toString('latin1', 0, 4) === 'PK\x03\x04';

function directoryStart(file: DiskFile): number {
  const tailBytes = Math.min(file.sizeBytes, ZIP64_LOCATOR_BYTES + END_BYTES + MAX_COMMENT_BYTES);
  const tail = file.readAt(file.sizeBytes - tailBytes, tailBytes);
  const end = tail.lastIndexOf('PK\x05\x06', -END_BYTES, 'latin1');
  if (end < 0) throw damaged(file, 'its list of files is missing');
  const locator = end - ZIP64_LOCATOR_BYTES;
  if (locator < 0 || tail.toString('latin1', locator, locator + 4) !== 'PK\x06\x07')
    return tail.readUInt32LE(end + 16);
  return Number(file.readAt(Number(tail.readBigUInt64LE(locator + 8)), ZIP64_END_BYTES).readBigUInt64LE(48));
}

/** An entry's size, its size in the archive, and where it starts. */
function extentOf(entry: Buffer, extras: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extras.length && extras.readUInt16LE(at) !== 1) at += 4 + extras.readUInt16LE(at + 2);
  let wide = 0;
  return [24, 20, 42]
    .map((field) => entry.readUInt32LE(field))
    .map((value) => (value === TOO_LARGE ? Number(extras.readBigUInt64LE(at + 4 + 8 * wide++)) : value));
}

function checked(stream: ByteStream, expected: number, file: DiskFile): ByteStream {
  let checksum = 0;
  return {
    next(): Uint8Array | null {
      const chunk = stream.next();
      if (chunk !== null) checksum = crc32(chunk, checksum);
      else if (checksum !== expected) throw damaged(file, 'its checksum is wrong');
      return chunk;
    },
  };
}

function memberOf(entry: Buffer, name: string, extras: Buffer): Member {
  const [, packedBytes, headerStart] = extentOf(entry, extras);
  const method = entry.readUInt16LE(10);
  const codec = CODECS[method];
  const isEncrypted = (entry.readUInt16LE(8) & 1) === 1;
  return {
    name,
    open(file): ByteStream {
      if (isEncrypted || (method !== STORED && codec === undefined)) {
        const cause = isEncrypted ? 'is encrypted' : `uses zip's method ${method}, which is not supported`;
        throw new InputError(`${quote(name)} in ${quote(file.path)} ${cause}; extract it first`);
      }
      const header = file.readAt(headerStart, LOCAL_HEADER_BYTES);
      if (header.length < LOCAL_HEADER_BYTES || !isZip(header))
        throw damaged(file, `${quote(name)} is not where its list of files says`);
      const start = headerStart + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
      const packed = file.stream(start, start + packedBytes);
      return checked(codec ? decoded(packed, codec, file) : packed, entry.readUInt32LE(16), file);
    },
  };
}

export function zipMembers(file: DiskFile): Member[] {
  const members: Member[] = [];
  try {
    const directory = new Cursor(file.stream(directoryStart(file)));
    while (members.length <= MAX_MEMBERS) {
      const entry = directory.take(ENTRY_BYTES);
      if (entry.toString('latin1', 0, 4) !== 'PK\x01\x02') break;
      const [name, extras] = [28, 30, 32].map((field) => directory.take(entry.readUInt16LE(field)));
      if (!name.toString().endsWith('/')) members.push(memberOf(entry, name.toString(), extras));
    }
  } catch (error) {
    throw error instanceof RangeError ? damaged(file, 'its list of files cannot be read') : error;
  }
  return members;
}
