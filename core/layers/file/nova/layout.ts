// What NOVA keeps in PM: 4 KiB frames of data and of logs, and a table of inodes.
import type { Image } from '../../../engine/contents/image';
import { PAGE_BYTES } from '../../shared/files';
import { NONE } from '../../shared/lists';

export const ENTRY_BYTES = 64;
/** A log page's last entry holds the link to the next page. */
export const LINK_OFFSET = PAGE_BYTES - ENTRY_BYTES;

/** The address spaces after that of the frames. */
export const enum Table {
  Inodes = 1,
  Directory,
  /** Stands for the counts in entries and at the ends of log pages, which recovery does not need. */
  Counts,
}

/** An inode's fields are 8 bytes each. Its tail is `NONE` while it has no log. */
export const enum Inode {
  Tail = 0,
  Head = 8,
  File = 16,
  Bytes = 128,
}

/** Says that `count` pages of a file lie in as many frames, or with no frame that they are gone. */
export interface Entry {
  page: number;
  count: number;
  frame: number;
}

/** Replays each inode's log up to its tail. */
export function recover(pm: Image, volume: number): Image {
  const files = pm.copy();
  const inodes = volume + Table.Inodes;
  for (const { offsetBytes, value: tail } of pm.records<number>(inodes)) {
    if (offsetBytes % Inode.Bytes !== Inode.Tail || tail === NONE) continue;
    const file = pm.recordAt<number>(inodes, offsetBytes + Inode.File, 8);
    let address = pm.recordAt<number>(inodes, offsetBytes + Inode.Head, 8);
    // On a device that reorders or loses stores, a log can break off or loop.
    for (const seen = new Set<number>(); address !== tail;) {
      if (file === undefined || typeof address !== 'number' || seen.has(address)) break;
      seen.add(address);
      if (address % PAGE_BYTES === LINK_OFFSET) {
        address = pm.recordAt<number>(volume, address, 8);
        continue;
      }
      const entry = pm.recordAt<Entry>(volume, address, ENTRY_BYTES);
      if (entry?.count === undefined) break;
      const { page, count, frame } = entry;
      if (frame === NONE)
        files.discard(file, page * PAGE_BYTES, count < Infinity ? count * PAGE_BYTES : undefined);
      else files.write(file, page * PAGE_BYTES, pm.read(volume, frame * PAGE_BYTES, count * PAGE_BYTES));
      address += ENTRY_BYTES;
    }
  }
  return files;
}
