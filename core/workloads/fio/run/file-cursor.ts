import type { Random } from '../../../engine/random';
import type { Request } from '../../../engine/request';
import type { Pattern } from '../../patterns/pattern';
import { patterns } from '../../patterns/registry';
import type { GeneratedSpec } from '../../spec';
import type { Placement } from '../job';
import { MAX_MAPPED_BLOCKS, RandomMap } from './random-map';

/** What all of a job's files are read and written by. */
export interface Addressing extends Placement {
  pattern: GeneratedSpec['pattern'];
  random: Random;
  offsetBytes: number;
  /** The distance between the pattern's items. */
  itemBytes: number;
  smallestBytes: number;
  hasMixedSizes: boolean;
}

/** A job's place in one file. Offsets here count from the start of the range in use: the job's part, or a zone of it. */
export class FileCursor {
  /** Whether it has had no request since it was opened, or since it was last gone through. */
  isFresh = true;
  isWritten = false;
  private readonly rangeBytes: number;
  private readonly items: number;
  private readonly map: RandomMap | null = null;
  private pattern: Pattern | null = null;
  private drawsLeft = 0;
  private zoneStartBytes = 0;
  private zoneUsedBytes = 0;
  /** By direction: where the last request started, and where it ended. */
  private readonly starts = [0, 0];
  private readonly ends = [0, 0];

  constructor(
    readonly file: number,
    private readonly sizeBytes: number,
    private readonly addressing: Addressing,
  ) {
    const { zones, itemBytes, smallestBytes, pattern, hasRandomMap, hasMixedSizes } = addressing;
    this.rangeBytes = Math.min(sizeBytes, zones?.rangeBytes ?? Infinity);
    this.items = Math.max(
      0,
      Math.floor((this.rangeBytes - Math.max(0, smallestBytes - itemBytes)) / itemBytes),
    );
    if (pattern.kind === 'shuffled' && hasRandomMap && hasMixedSizes && this.items <= MAX_MAPPED_BLOCKS)
      this.map = new RandomMap(this.items);
    this.restartRange();
  }

  reopen(): void {
    this.isFresh = true;
    this.zoneStartBytes = 0;
    this.restartRange();
  }

  /** Starts one direction again, as a job that runs for a time does with its only file. */
  wrap(direction: number, isRandom: boolean): void {
    this.isFresh = true;
    if (isRandom) this.restartRange();
    else this.ends[direction] = 0;
  }

  /** Each of these sets the request's offset, may shorten it, and returns false if the file has no place left for it. */
  placeNext(request: Request, direction: number): boolean {
    this.enterZone();
    const { skipBytes, smallestBytes } = this.addressing;
    let atBytes = this.ends[direction];
    if (atBytes + smallestBytes > this.rangeBytes) {
      if (this.addressing.zones === undefined) return false;
      atBytes = 0;
    }
    if (atBytes > 0) atBytes += skipBytes;
    if (atBytes < 0 || atBytes >= this.rangeBytes)
      atBytes = skipBytes > 0 ? 0 : Math.max(0, this.rangeBytes + skipBytes);
    request.offsetBytes = atBytes;
    return this.settle(request, direction);
  }

  placeAgain(request: Request, direction: number): boolean {
    request.offsetBytes = this.starts[direction];
    return this.settle(request, direction);
  }

  placeAtRandom(request: Request, direction: number): boolean {
    this.enterZone();
    const { map, addressing, items } = this;
    const { itemBytes, random } = addressing;
    if (map === null ? this.drawsLeft === 0 : map.free === 0) {
      if (addressing.zones === undefined || items === 0) return false;
      this.restartDraws();
    }
    if (map !== null) {
      const block = map.nextFree(random.below(items));
      request.sizeBytes =
        Math.min(request.sizeBytes, map.take(block, Math.ceil(request.sizeBytes / itemBytes)) * itemBytes) |
        0;
      request.offsetBytes = block * itemBytes;
      return this.settle(request, direction);
    }
    this.drawsLeft--;
    this.pattern ??= patterns
      .get(addressing.pattern.kind)
      .create(addressing.pattern.options, { items, random });
    const alignBytes = addressing.alignBytes?.[direction] ?? itemBytes;
    const atBytes = Math.min(
      this.pattern.next(request.client) * itemBytes,
      Math.max(0, this.rangeBytes - request.sizeBytes),
    );
    request.offsetBytes = Math.floor(atBytes / alignBytes) * alignBytes;
    return this.settle(request, direction);
  }

  /** Takes an offset within the range, and leaves one within the file. */
  private settle(request: Request, direction: number): boolean {
    const { smallestBytes, offsetBytes } = this.addressing;
    const leftBytes = Math.min(this.rangeBytes, this.sizeBytes - this.zoneStartBytes) - request.offsetBytes;
    if (leftBytes < request.sizeBytes)
      request.sizeBytes = (Math.floor(leftBytes / smallestBytes) * smallestBytes) | 0;
    if (request.sizeBytes <= 0) return false;
    this.starts[direction] = request.offsetBytes;
    this.ends[direction] = request.offsetBytes + request.sizeBytes;
    this.zoneUsedBytes += request.sizeBytes;
    request.offsetBytes += offsetBytes + this.zoneStartBytes;
    request.file = this.file;
    return true;
  }

  private enterZone(): void {
    const { zones } = this.addressing;
    if (zones === undefined || this.zoneUsedBytes < zones.sizeBytes) return;
    this.zoneStartBytes += zones.rangeBytes + zones.skipBytes;
    if (this.zoneStartBytes + this.rangeBytes > this.sizeBytes) this.zoneStartBytes = 0;
    this.restartRange();
  }

  private restartRange(): void {
    this.zoneUsedBytes = this.ends[0] = this.ends[1] = 0;
    this.restartDraws();
  }

  /** Only `shuffled` runs out of places. */
  private restartDraws(): void {
    this.drawsLeft = this.addressing.pattern.kind === 'shuffled' || this.items === 0 ? this.items : Infinity;
    this.map?.clear();
  }
}
