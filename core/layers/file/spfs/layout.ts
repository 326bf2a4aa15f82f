// What SPFS keeps in PM: 4 KiB frames, a descriptor for each, and a journal word for each file.
import type { Image } from '../../../engine/contents/image';
import { PAGE_BYTES } from '../../shared/files';

export const DESCRIPTOR_BYTES = 32;
export const JOURNAL_BYTES = 64;
/** A journal word holds the transaction under way, or this. */
export const NO_TRANSACTION = 0;

/** The address spaces after that of the frames. */
export const enum Table {
  Descriptors = 1,
  Journals,
}

/** A frame holds a page of a file, or else what a transaction is overwriting in one. */
export interface Descriptor {
  transaction: number;
  isUndo: boolean;
  file: number;
  offsetBytes: number;
  sizeBytes: number;
}

/** Rolls back the transactions that were under way: their new pages are dropped, and their old bytes restored. */
export function recover(pm: Image, below: Image): Image {
  const open = new Set(pm.records<number>(Table.Journals).map(({ value }) => value));
  const descriptors = pm.records<Descriptor | null>(Table.Descriptors);
  for (const isUndo of [false, true]) {
    for (const { offsetBytes, value } of descriptors) {
      if (value?.isUndo !== isUndo || open.has(value.transaction) !== isUndo) continue;
      const address = (offsetBytes / DESCRIPTOR_BYTES) * PAGE_BYTES + (value.offsetBytes % PAGE_BYTES);
      below.write(value.file, value.offsetBytes, pm.read(0, address, value.sizeBytes));
    }
  }
  return below;
}
