import { bytes, count, time } from '../../../schema/fields';
import { defaulted, type Options } from '../../../schema/structures';

const SOURCE = "The default of SPFS's source.";

export const profilerKeys = {
  promoteAfter: defaulted(count(), '30', `How many close, small syncs in a row move a file to PM. ${SOURCE}`),
  syncInterval: defaulted(time(), '1s', `Syncs are close if they are less than this apart. ${SOURCE}`),
  syncSize: defaulted(
    bytes(),
    '4MiB',
    `They are small if less is written between them, on average. ${SOURCE}`,
  ),
};

/** Predicts from one file's syncs whether it will go on being synced in small steps. */
export class SyncProfile {
  private unsyncedBytes = 0;
  private syncedBytes = 0;
  private syncsWithData = 0;
  private lastSyncNs = -1;
  private run = 0;

  reset(): void {
    this.unsyncedBytes = this.syncedBytes = this.syncsWithData = this.run = 0;
    this.lastSyncNs = -1;
  }

  recordWrite(sizeBytes: number): void {
    this.unsyncedBytes += sizeBytes;
  }

  /** Returns whether the file should now be promoted. */
  recordSync(nowNs: number, { promoteAfter, syncInterval, syncSize }: Options<typeof profilerKeys>): boolean {
    const isClose = this.lastSyncNs < 0 || nowNs - this.lastSyncNs < syncInterval;
    this.lastSyncNs = nowNs;
    if (this.unsyncedBytes > 0) this.syncsWithData++;
    this.syncedBytes += this.unsyncedBytes;
    this.unsyncedBytes = 0;
    const isSmall = this.syncedBytes < syncSize * Math.max(1, this.syncsWithData);
    this.run = isClose && isSmall ? this.run + 1 : 0;
    return this.run >= promoteAfter;
  }
}
