import type { ByteStream } from './bytes';
import type { DiskFile } from './disk-file';

/** A file within an archive. */
export interface Member {
  name: string;
  /** Its bytes as they were archived, from `file`, which is the archive. */
  open(file: DiskFile): ByteStream;
}

export const MAX_MEMBERS = 100_000;
