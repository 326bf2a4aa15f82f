import type { Hold } from '../../shared/script/planner';
import type { KeyedFile } from './chunks';

/** Says where in PM a file's chunks go. `NONE` stands for no chunk. */
export interface Placement {
  /** The valid chunk that holds this part of the file. */
  find(file: KeyedFile, index: number): number;
  /** The same, for a read or a write. */
  access(file: KeyedFile, index: number): number;
  /** The valid chunk that must leave before a new version of this part can come. `current` holds the old one. */
  victim(file: KeyedFile, index: number, current: number): number;
  /** An invalid chunk for it. */
  take(file: KeyedFile, index: number): number;
  /** The other chunk of its slot, if that is valid. */
  partner(chunk: number): number;
  /** A chunk has become invalid. */
  vacate(chunk: number): void;
  /** Locks the chunk and the part of the file that it holds. */
  lock(chunk: number, hold: Hold): void;
}
