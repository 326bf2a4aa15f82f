// BTT's layout on the device (Xu 2024, Figure 1), and its recovery.
import { grown } from '../../../engine/arrays';
import { highBits } from '../../../engine/batch';
import { Data } from '../../../engine/contents/data';
import type { Image } from '../../../engine/contents/image';
import { KeyTable } from '../../../engine/key-table';
import type { Request } from '../../../engine/request';
import { BLOCK_BYTES } from '../../shared/driver/block-driver';

export const MAX_LANES = 256;
const MAP_ENTRY_BYTES = 4;
/** A log entry is two halves, each written atomically. A lane has two entries, and uses them in turn. */
const LOG_HALF_BYTES = 8;
const LANE_LOG_BYTES = 64;

/** BTT's own volume holds the lanes' first free blocks, then their logs, then the map. */
const LOG_START_BYTES = MAX_LANES * BLOCK_BYTES;
const MAP_START_BYTES = LOG_START_BYTES + MAX_LANES * LANE_LOG_BYTES;

/** A block's address, logical or physical. */
interface Place {
  file: number;
  offsetBytes: number;
}

/** The map's entries hold both; a log entry's first half holds `logical` and the old block, and its second the new. */
interface Mapping {
  logical: Place;
  physical: Place;
  sequence?: number;
}

const enum Column {
  File,
  Block,
  Stride,
}

/**
 * Numbers the blocks that have been touched, and maps each to the one that holds its data: at first, itself.
 * A lane has a number too, which is mapped to its free block.
 */
export class Arena {
  private map = new Float64Array(256 * Column.Stride);
  private readonly numbers = new KeyTable();

  constructor(private readonly volume: number) {}

  numberOf(file: number, block: number): number {
    const known = this.numbers.size;
    const number = this.numbers.add(block | 0, highBits(block), file);
    if (number < known) return number;
    if (number * Column.Stride === this.map.length) this.map = grown(this.map);
    this.map[number * Column.Stride + Column.File] = file;
    this.map[number * Column.Stride + Column.Block] = block;
    return number;
  }

  numberOfLane(lane: number): number {
    return this.numberOf(this.volume, lane);
  }

  /** Each is mapped to the block that the other was. */
  swap(one: number, other: number): void {
    const { map } = this;
    for (let column = 0; column < (Column.Stride as number); column++) {
      const value = map[one * Column.Stride + column];
      map[one * Column.Stride + column] = map[other * Column.Stride + column];
      map[other * Column.Stride + column] = value;
    }
  }

  /** At the block that the number is mapped to. */
  aimAtBlock(io: Request, number: number): void {
    io.file = this.map[number * Column.Stride + Column.File] | 0;
    io.offsetBytes = this.map[number * Column.Stride + Column.Block] * BLOCK_BYTES;
    io.sizeBytes = BLOCK_BYTES;
  }

  /** Entries lie in order of first use rather than of address, so that the map needs no bound on the addresses. */
  aimAtMap(io: Request, number: number): void {
    io.file = this.volume;
    io.offsetBytes = MAP_START_BYTES + number * MAP_ENTRY_BYTES;
    io.sizeBytes = MAP_ENTRY_BYTES;
  }

  aimAtLog(io: Request, lane: number, sequence: number, half: number): void {
    io.file = this.volume;
    io.offsetBytes = LOG_START_BYTES + lane * LANE_LOG_BYTES + (2 * (sequence & 1) + half) * LOG_HALF_BYTES;
    io.sizeBytes = LOG_HALF_BYTES;
  }

  /** Says that `logical` lies in the block that `holder` is mapped to. */
  record(logical: number, holder: number, sizeBytes: number, sequence?: number): Data {
    const { numbers, map } = this;
    const [file, block] = map.subarray(holder * Column.Stride);
    const mapping: Mapping = {
      logical: { file: numbers.fileOf(logical), offsetBytes: numbers.idOf(logical) * BLOCK_BYTES },
      physical: { file, offsetBytes: block * BLOCK_BYTES },
      sequence,
    };
    return Data.record(mapping, sizeBytes);
  }
}

const keyOf = ({ file, offsetBytes }: Place): string => `${file} ${offsetBytes}`;

/** Finishes the map update of each lane's newest log entry, and returns the blocks as the map then shows them. */
export function recoverArena(device: Image, volume: number): Image {
  const map = new Map(
    device.records<Mapping>(volume, MAP_START_BYTES).map(({ value }) => [keyOf(value.logical), value]),
  );
  const newest = new Map<number, { offsetBytes: number; value: Mapping }>();
  for (const half of device.records<Mapping>(volume, LOG_START_BYTES, MAX_LANES * LANE_LOG_BYTES)) {
    const lane = Math.floor(half.offsetBytes / LANE_LOG_BYTES);
    if ((half.value.sequence ?? 0) > (newest.get(lane)?.value.sequence ?? 0)) newest.set(lane, half);
  }
  for (const { offsetBytes, value } of newest.values()) {
    const old = device.recordAt<Mapping>(volume, offsetBytes - LOG_HALF_BYTES, LOG_HALF_BYTES);
    if (old === undefined) continue;
    const key = keyOf(old.logical);
    if (keyOf(map.get(key)?.physical ?? old.logical) === keyOf(old.physical))
      map.set(key, { logical: old.logical, physical: value.physical });
  }
  const view = device.copy();
  view.discard(volume);
  for (const { logical, physical } of map.values())
    view.write(
      logical.file,
      logical.offsetBytes,
      device.read(physical.file, physical.offsetBytes, BLOCK_BYTES),
    );
  return view;
}
