import type { Image } from '../../../engine/contents/image';
import { RedoLog, replay, type Survivor } from '../../shared/pm/redo-log';
import { type Layout, type Owner, Tag, TagFlag } from './layout';

/**
 * A write is undone if any valid tag with its timestamp is still marked not complete. What it replaced is
 * then still valid, in PM or below. Where two versions of a chunk are left, the later one stands.
 */
export function recover(layout: Layout, pm: Image, below: Image): Image {
  const { tagsAddress, chunkBytes, slots, holdingBytes } = layout;
  const undone = new Set<number>();
  const survivors: Survivor[] = [];
  for (const { offsetBytes, value: status } of pm.records(0, tagsAddress, 2 * slots * Tag.Bytes)) {
    if (typeof status !== 'number' || !(status & TagFlag.Valid)) continue;
    const owner = pm.recordAt<Owner>(0, offsetBytes + Tag.StatusBytes, Tag.OwnerBytes);
    if (owner === undefined) continue;
    const { file, index, timestamp } = owner;
    if (status & TagFlag.NotComplete) undone.add(timestamp);
    const data = pm.read(0, layout.chunkAt((offsetBytes - tagsAddress) / Tag.Bytes), chunkBytes);
    survivors.push({ timestamp, file, offsetBytes: index * chunkBytes, data });
  }
  const complete = survivors.filter(({ timestamp }) => !undone.has(timestamp));
  return replay([...RedoLog.read(pm, holdingBytes), ...complete], below);
}
