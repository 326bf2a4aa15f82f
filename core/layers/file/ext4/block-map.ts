import { grown } from '../../../engine/arrays';
import { highBits } from '../../../engine/batch';
import { KeyTable } from '../../../engine/key-table';
import { File, pagesIn } from '../../shared/files';
import { NONE } from '../../shared/lists';
import { type Extent, Place } from './layout';

const GROUP_BLOCKS = 16;
/** Added to a place when it is stored, so that zero can mean "as at the start". */
const BIAS = 4;

export class Inode extends File {
  /** Its blocks below this one lie at home, unless the map says otherwise. */
  homeBlocks = 0;
  startPlace: Place.Home | Place.Unwritten = Place.Home;
  /** The latest of its groups in the map. */
  lastGroup = NONE;
  extentCount = 0;
  /** The block of the data volume that would extend its latest extent. */
  nextPlace = NONE;
  /** The transactions that fsync and fdatasync must wait for. */
  syncTid = 0;
  dataTid = 0;
  timestampTick = NONE;
  /** What the journal has been told, in `mode: crash`. */
  extents: Extent | null = null;

  override startAt(initialBytes: number): void {
    super.startAt(initialBytes);
    this.homeBlocks = pagesIn(this.lengthBytes);
  }
}

/** Where each block of each file lies. Only groups of blocks that have changed since the start take memory. */
export class BlockMap {
  private readonly groups = new KeyTable();
  /** By group: the same file's previous one, and its first block. */
  private earlier = new Int32Array(64);
  private firstBlocks = new Float64Array(64);
  /** By slot, which is a block of a group. */
  private places = new Int32Array(64 * GROUP_BLOCKS);
  private writers = new Int32Array(64 * GROUP_BLOCKS);

  /** A `Place`, or a block of the data volume. */
  placeOf(inode: Inode, block: number): number {
    const slot = this.find(inode, block);
    if (slot !== NONE && this.places[slot] !== 0) return this.places[slot] - BIAS;
    return block < inode.homeBlocks ? inode.startPlace : Place.Hole;
  }

  setPlace(inode: Inode, block: number, place: number): void {
    const slot = this.add(inode, block);
    this.places[slot] = place + BIAS;
  }

  /** The id of the request that has the block to itself while it fills it, or `NONE`. */
  writerOf(inode: Inode, block: number): number {
    const slot = this.find(inode, block);
    return slot === NONE ? NONE : this.writers[slot] - 1;
  }

  setWriter(inode: Inode, block: number, requestId: number): void {
    const slot = this.add(inode, block);
    this.writers[slot] = requestId + 1;
  }

  /** Makes holes of a range, which may end at Infinity, and gives `free` each block of the data volume in it. */
  punch(inode: Inode, firstBlock: number, endBlock: number, free: (place: number) => void): void {
    if (endBlock < Infinity) {
      for (let block = firstBlock; block < endBlock; block++)
        if (this.placeOf(inode, block) !== Place.Hole) this.empty(this.add(inode, block), free);
      return;
    }
    inode.homeBlocks = Math.min(inode.homeBlocks, firstBlock);
    for (let group = inode.lastGroup; group !== NONE; group = this.earlier[group]) {
      for (let i = Math.max(0, firstBlock - this.firstBlocks[group]); i < GROUP_BLOCKS; i++)
        this.empty(group * GROUP_BLOCKS + i, free);
    }
  }

  private empty(slot: number, free: (place: number) => void): void {
    if (this.places[slot] >= BIAS) free(this.places[slot] - BIAS);
    this.places[slot] = Place.Hole + BIAS;
    this.writers[slot] = 0;
  }

  private find(inode: Inode, block: number): number {
    if (inode.lastGroup === NONE) return NONE;
    const key = Math.floor(block / GROUP_BLOCKS);
    const group = this.groups.find(key | 0, highBits(key), inode.number);
    return group < 0 ? NONE : group * GROUP_BLOCKS + ((block - key * GROUP_BLOCKS) | 0);
  }

  private add(inode: Inode, block: number): number {
    const known = this.find(inode, block);
    if (known !== NONE) return known;
    const key = Math.floor(block / GROUP_BLOCKS);
    const group = this.groups.add(key | 0, highBits(key), inode.number);
    if (group === this.earlier.length) {
      this.earlier = grown(this.earlier);
      this.firstBlocks = grown(this.firstBlocks);
      this.places = grown(this.places);
      this.writers = grown(this.writers);
    }
    this.earlier[group] = inode.lastGroup;
    this.firstBlocks[group] = key * GROUP_BLOCKS;
    inode.lastGroup = group;
    return this.find(inode, block);
  }
}
