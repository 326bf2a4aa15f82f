// What Ext4 keeps on its device. Data that exists at the start lies at home: under its own file number and
// offset, in one piece. Everything else lies in three volumes of the file system's own.
import type { Image } from '../../../engine/contents/image';
import { type Survivors, volumeUnder } from '../../shared/declaration';
import { PAGE_BYTES } from '../../shared/files';

/** Where a block of a file is, if not at a block of the data volume. */
export const enum Place {
  Hole = -1,
  Home = -2,
  /** At home, but never written, so it reads as zeros. */
  Unwritten = -3,
}

export interface Volumes {
  data: number;
  /** A superblock, and then transactions: a descriptor, copies of metadata blocks, and a commit block. */
  journal: number;
  /** Where checkpoints put those copies. */
  metadata: number;
}

export function volumesUnder(above: string[]): Volumes {
  const first = volumeUnder(above);
  return { data: first, journal: first + 1, metadata: first + 2 };
}

/** An inode's extent tree, as the changes that made it, latest first. Blocks count from the file's start. */
export interface Extent {
  firstBlock: number;
  endBlock: number;
  place: number;
  earlier: Extent | null;
}

export interface MetadataBlock {
  number: number;
  /** Empty unless it is a block of the inode table. */
  inodes: { file: number; extents: Extent | null }[];
}

export interface Descriptor {
  tid: number;
  blocks: number;
}

export interface CommitBlock {
  committedTid: number;
}

/** The superblock is just the first transaction's id, so that it cannot tear. */
export const SUPERBLOCK_BYTES = 8;
export const FIRST_TID = 1;

/** The checkpointed metadata, with every committed transaction replayed over it. */
function replayJournal(disk: Image, { journal, metadata }: Volumes): Iterable<MetadataBlock> {
  const blocks = new Map(disk.records<MetadataBlock>(metadata).map(({ value }) => [value.number, value]));
  const recordAt = <T>(block: number): T | undefined =>
    disk.recordAt<T>(journal, block * PAGE_BYTES, PAGE_BYTES);
  for (let at = 1, tid = disk.recordAt<number>(journal, 0, SUPERBLOCK_BYTES) ?? FIRST_TID; ; tid++) {
    const descriptor = recordAt<Descriptor>(at);
    if (descriptor?.tid !== tid || recordAt<CommitBlock>(at + 1 + descriptor.blocks)?.committedTid !== tid)
      return blocks.values();
    const copies = disk.records<MetadataBlock>(
      journal,
      (at + 1) * PAGE_BYTES,
      descriptor.blocks * PAGE_BYTES,
    );
    for (const { value } of copies) blocks.set(value.number, value);
    at += descriptor.blocks + 2;
  }
}

/** The files as they are once the file system is mounted again. */
export function mount({ below: disk, above }: Survivors, startsUnwritten: (file: number) => boolean): Image {
  const volumes = volumesUnder(above);
  const files = disk.copy();
  const hidden = [
    ...disk
      .extents()
      .map(({ file }) => file)
      .filter(startsUnwritten),
    ...(Object.values(volumes) as number[]),
  ];
  for (const file of new Set<number>(hidden)) files.discard(file);
  for (const { inodes } of replayJournal(disk, volumes)) {
    for (const { file, extents } of inodes) {
      const changes: Extent[] = [];
      for (let extent = extents; extent !== null; extent = extent.earlier) changes.push(extent);
      for (const { firstBlock, endBlock, place } of changes.reverse()) {
        const offsetBytes = firstBlock * PAGE_BYTES;
        const sizeBytes = Math.min(endBlock * PAGE_BYTES, Number.MAX_SAFE_INTEGER) - offsetBytes;
        if (place === Place.Hole) files.discard(file, offsetBytes, sizeBytes);
        else if (place === Place.Home)
          files.write(file, offsetBytes, disk.read(file, offsetBytes, sizeBytes));
        else files.write(file, offsetBytes, disk.read(volumes.data, place * PAGE_BYTES, sizeBytes));
      }
    }
  }
  return files;
}
