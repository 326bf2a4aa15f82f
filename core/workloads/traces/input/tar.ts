import { parseTarHeader, type TarHeader } from '@remix-run/tar-parser';
import { quote } from '../../../schema/suggest';
import { MAX_MEMBERS, type Member } from './archive';
import { type ByteStream, Cursor, streamOf } from './bytes';
import { damaged, decompressed } from './decompress';
import type { DiskFile } from './disk-file';

const BLOCK_BYTES = 512;
const MAX_EXTENSION_BYTES = 2 ** 20;
/** Of a compressed archive, so much is kept as it is listed. Any other member is found again from the start. */
const MAX_KEPT_BYTES = 64 * 2 ** 20;

export const isTar = (head: Buffer): boolean => /^ustar[\0 ]/.test(head.toString('latin1', 257, 263));

interface Entry {
  name: string;
  startBytes: number;
  endBytes: number;
}

/** Reads at a place in the archive. Places never go backwards. */
type ReadAt = (position: number, length: number) => Buffer;

const forwardIn =
  (cursor: Cursor): ReadAt =>
  (position, length) =>
    cursor.take(cursor.skipTo(position) ? length : 0);

const padded = (bytes: number): number => Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;

function headerOf(block: Buffer, file: DiskFile): TarHeader {
  try {
    const header = parseTarHeader(block);
    if (header.size >= 0) return header;
  } catch {
    // The cause is the same as for a size that makes no sense.
  }
  throw damaged(file, 'a tar header in it cannot be read');
}

/** The first ordinary file at or after `from`. Long names and large sizes come in entries of their own, before it. */
function nextEntry(readAt: ReadAt, from: number, file: DiskFile): Entry | undefined {
  let given: { name?: string; size?: string } = {};
  for (let at = padded(from); ;) {
    const block = readAt(at, BLOCK_BYTES);
    if (block.length === BLOCK_BYTES && block.every((byte) => byte === 0)) return undefined;
    const { name, size, type } = headerOf(block, file);
    at += BLOCK_BYTES;
    if (type === 'file' || type === 'contiguous-file')
      return { name: given.name ?? name, startBytes: at, endBytes: at + Number(given.size ?? size) };
    const text = readAt(at, Math.min(size, MAX_EXTENSION_BYTES)).toString();
    if (type === 'gnu-long-path') given = { name: text.split('\0')[0] };
    else if (type !== 'pax-header') given = {};
    else given = { name: /^\d+ path=(.*)$/m.exec(text)?.[1], size: /^\d+ size=(\d+)$/m.exec(text)?.[1] };
    at += padded(size);
  }
}

/** The entry's bytes, from a cursor that is `baseBytes` into the archive and has not passed them. */
function contentOf(entry: Entry, cursor: Cursor, baseBytes: number, file: DiskFile): ByteStream {
  const endBytes = entry.endBytes - baseBytes;
  cursor.skipTo(entry.startBytes - baseBytes);
  return {
    next(): Uint8Array | null {
      const chunk = cursor.next(endBytes - cursor.position);
      if (chunk === null && cursor.position < endBytes)
        throw damaged(file, `it ends within ${quote(entry.name)}`);
      return chunk;
    },
  };
}

export function plainTarMembers(archive: DiskFile): Member[] {
  const members: Member[] = [];
  const readAt: ReadAt = (position, length) => archive.readAt(position, length);
  for (let at = 0, next; members.length <= MAX_MEMBERS && (next = nextEntry(readAt, at, archive));) {
    const entry = next;
    members.push({
      name: entry.name,
      open: (file) => contentOf(entry, new Cursor(file.stream(entry.startBytes)), entry.startBytes, file),
    });
    at = entry.endBytes;
  }
  return members;
}

export interface TarListing {
  members: Member[];
  /** False if the last member was too large to look past. */
  isWhole: boolean;
  /** Once that member has been read to its end: the wanted file that was found to follow it. */
  unlisted?: string;
}

/**
 * A compressed archive can only be listed by decompressing it. So once there is a wanted member, the list stops
 * at any that ends past `maxBytes`, rather than make a short run wait for all of a huge file.
 */
export function compressedTarListing(
  archive: DiskFile,
  isWanted: (name: string) => boolean,
  maxBytes: number,
): TarListing {
  const listing: TarListing = { members: [], isWhole: true };
  const open = (file: DiskFile): Cursor => new Cursor(decompressed(file.stream(), file));
  const lookPast = (entry: Entry, cursor: Cursor, file: DiskFile): void => {
    let next: Entry | undefined = entry;
    while ((next = nextEntry(forwardIn(cursor), next.endBytes, file)) && !isWanted(next.name));
    listing.unlisted = next?.name;
    // The checksum is at the very end.
    if (next === undefined) cursor.skipTo(Infinity);
  };
  const streamed = (entry: Entry, isLast: boolean): Member => ({
    name: entry.name,
    open(file): ByteStream {
      const cursor = open(file);
      const content = contentOf(entry, cursor, 0, file);
      let mustLookPast = isLast;
      return {
        next(): Uint8Array | null {
          const chunk = content.next();
          if (chunk === null && mustLookPast) lookPast(entry, cursor, file);
          mustLookPast &&= chunk !== null;
          return chunk;
        },
      };
    },
  });

  const { members } = listing;
  const cursor = open(archive);
  let [keptBytes, hasWanted] = [0, false];
  for (
    let at = 0, entry;
    members.length <= MAX_MEMBERS && (entry = nextEntry(forwardIn(cursor), at, archive));
  ) {
    const { name, startBytes, endBytes } = entry;
    hasWanted ||= isWanted(name);
    listing.isWhole = !hasWanted || endBytes <= maxBytes;
    if (listing.isWhole && isWanted(name) && keptBytes + endBytes - startBytes <= MAX_KEPT_BYTES) {
      const bytes = cursor.take(endBytes - startBytes);
      keptBytes += bytes.length;
      members.push({ name, open: () => streamOf(bytes) });
    } else {
      members.push(streamed(entry, !listing.isWhole));
    }
    if (!listing.isWhole) return listing;
    at = endBytes;
  }
  cursor.skipTo(Infinity);
  return listing;
}
