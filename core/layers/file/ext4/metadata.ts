import type { Request } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { File } from '../../shared/files';
import { GROUP_BLOCKS } from './allocator';
import type { BlockMap, Inode } from './block-map';
import { type Journal, Table } from './journal';
import { Place } from './layout';

const EXTENTS_IN_INODE = 4;
const EXTENTS_PER_BLOCK = 340;
const NAMES_PER_BLOCK = 128;
const INODES_PER_GROUP = 8192;
const DESCRIPTORS_PER_BLOCK = 64;

/** Which metadata blocks each change to a file puts in the journal. */
export class Metadata {
  constructor(
    private readonly simulation: Simulation,
    private readonly journal: Journal,
    private readonly map: BlockMap,
    private readonly timestampTickNs: number,
  ) {}

  stamp(inode: Inode): void {
    const tick = Math.floor(this.simulation.nowNs / this.timestampTickNs);
    if (tick !== inode.timestampTick) this.journal.changeInode(inode, false);
    inode.timestampTick = tick;
  }

  resize(inode: Inode): void {
    this.journal.changeInode(inode, true);
  }

  /** These blocks, which lie from `place` on, now hold their first data. */
  addExtent(inode: Inode, firstBlock: number, endBlock: number, place: number): void {
    const start = place === Place.Home ? firstBlock : place;
    if (start !== inode.nextPlace) inode.extentCount++;
    inode.nextPlace = start + endBlock - firstBlock;
    if (place !== Place.Home) this.changeBitmap(place);
    this.record(inode, firstBlock, endBlock, place);
  }

  /** Applies a deletion or a creation. */
  clear(inode: Inode, request: Request): void {
    const firstBlock = File.firstCleared(request);
    const endBlock = inode.clear(request);
    this.map.punch(inode, firstBlock, endBlock, this.free);
    if (inode.lengthBytes === 0) inode.extentCount = 0;
    if (firstBlock < endBlock) this.record(inode, firstBlock, endBlock, Place.Hole);
  }

  /** The file has been created or unlinked. */
  changeName(inode: Inode): void {
    const { journal } = this;
    journal.changeInode(inode, true);
    journal.change(Table.InodeBitmap, inode.id / INODES_PER_GROUP);
    journal.change(Table.GroupDescriptors, inode.id / INODES_PER_GROUP / DESCRIPTORS_PER_BLOCK);
    journal.change(Table.Directory, inode.id / NAMES_PER_BLOCK);
  }

  private record(inode: Inode, firstBlock: number, endBlock: number, place: number): void {
    if (this.simulation.carriesData) inode.extents = { firstBlock, endBlock, place, earlier: inode.extents };
    if (inode.extentCount > EXTENTS_IN_INODE)
      this.journal.change(Table.Extents, firstBlock / EXTENTS_PER_BLOCK, inode.id);
    this.journal.changeInode(inode, true);
  }

  private changeBitmap(place: number): void {
    this.journal.change(Table.BlockBitmap, place / GROUP_BLOCKS);
    this.journal.change(Table.GroupDescriptors, place / GROUP_BLOCKS / DESCRIPTORS_PER_BLOCK);
  }

  private readonly free = (place: number): void => {
    this.changeBitmap(place);
    this.journal.freeOnCommit(place);
  };
}
