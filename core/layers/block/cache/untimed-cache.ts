import { Batch, highBits, type UntimedLayer } from '../../../engine/batch';
import { hashKey } from '../../../engine/key-table';
import { mix32 } from '../../../engine/random';
import { Op, Request } from '../../../engine/request';
import { specialised } from '../../../engine/specialise';
import type { EvictionListener } from '../../../eviction/directory';
import { InputError } from '../../../schema/input-error';
import type { UntimedContext, WorkloadFacts } from '../../shared/declaration';
import { KeyedLayer } from '../../shared/keyed-layer';
import { DirtyQueue } from './cleaning/dirty-queue';
import { limitsDirtyData } from './cleaning/options';
import { CacheContents } from './contents';
import { Cutoff } from './cutoff';
import { Homes } from './homes';
import type { CacheOptions } from './options';
import { Prefetch } from './prefetch';
import { type BlockLoop, blockLoop, type ReadLoop, readLoop } from './tight-loops';

/** The cache in `mode: hits`: the same contents and write policies, with no time and no balancing. Cleaning is instant. */
export class UntimedCache extends KeyedLayer implements EvictionListener {
  protected readonly contents: CacheContents;
  private readonly workload: WorkloadFacts;
  private readonly allocatesOnWrite: boolean;
  private readonly writesBack: boolean;
  /** Only keys that hash below this are simulated; -1 if all are. */
  private readonly sampleBelow: number;
  private readonly sampleSalt: number;
  /** Whether nothing stands between a request and its one lookup, which allows a tighter loop. */
  private readonly isPlain: boolean;
  private readonly readLoop: ReadLoop | null = null;
  private readonly blockLoop: BlockLoop | null = null;
  private readonly dirty: DirtyQueue | null = null;
  private readonly cutoff: Cutoff | null = null;
  private readonly prefetch: Prefetch | null = null;
  private readonly lineBytes: number;
  private bypassesCurrent = false;
  /** Only kept for cleaning, or when another layer is below. */
  private readonly keepsHomes: boolean;
  private readonly homes: Homes;
  private readonly outgoing = new Batch();
  private readonly scratch = new Request(0);
  private readonly range = new Request(0);

  constructor(
    options: CacheOptions,
    context: UntimedContext,
    protected readonly below: UntimedLayer | null,
  ) {
    const { workload, simulation, name, tenantMeters } = context;
    super(workload.asObjects ? null : options.block, workload.denseHashes !== undefined);
    this.contents = new CacheContents(options, context);
    this.workload = workload;
    this.homes = new Homes(this.contents.directory);
    this.allocatesOnWrite = options.write !== 'around';
    this.writesBack = options.write === 'back';
    this.sampleBelow = options.sample < 1 ? Math.round(options.sample * 2 ** 30) : -1;
    this.sampleSalt = simulation.random(`${name} sample`).int32();
    const isAlone = below === null && tenantMeters.length === 0;
    this.isPlain = workload.asObjects && isAlone && options.sample === 1 && this.contents.expiries === null;
    const { directory } = this.contents;
    if (limitsDirtyData(options, false))
      this.dirty = new DirtyQueue(options, directory, this.homes, context.meters);
    if (options.sequentialCutoff > 0 && !workload.asObjects)
      this.cutoff = new Cutoff(options, directory, context);
    if (options.prefetch > 0 && !workload.asObjects) this.prefetch = new Prefetch(options, context);
    this.lineBytes = options.block;
    this.keepsHomes = below !== null || this.dirty !== null;
    if (this.keepsHomes) directory.listener = this;
    if (this.isNumbered && isAlone && this.contents.admitsAlike) {
      if (this.isPlain) this.readLoop = specialised(readLoop, this.contents);
      else if (!workload.asObjects && this.allocatesOnWrite && this.dirty === null)
        this.blockLoop = specialised(
          blockLoop,
          this.contents,
          options.block,
          this.writesBack ? Op.Write : -1,
        );
    }
    if (below !== null && options.sample < 1)
      throw new InputError('`sample` works only on the lowest cache of a hierarchy');
    if (options.sample < 1)
      simulation.warnings.add(`the counts of ${name} are estimates, from a sample of its keys`);
    if (options.balance !== 'classic')
      simulation.warnings.add(`\`balance: ${options.balance}\` needs timing, so \`mode: hits\` ignores it`);
  }

  override access(batch: Batch, start: number, end: number): void {
    if (this.blockLoop !== null) return this.accessBlocks(this.blockLoop, batch, start, end);
    if (this.isPlain && batch.isAllReads) return this.readObjects(batch, start, end);
    const { expiries } = this.contents;
    if (this.cutoff !== null || this.prefetch !== null) this.followStreams(batch, start, end);
    else if (expiries === null) super.access(batch, start, end);
    else {
      for (let row = start; row < end; row++) {
        expiries.nowSeconds = this.scratch.traceSeconds = batch.traceSeconds[row];
        expiries.ttlSeconds = batch.ttlSeconds[row];
        super.access(batch, row, row + 1);
      }
    }
    if (this.outgoing.length > 0) this.passDown();
  }

  evicted(entry: number, wasDirty: boolean): void {
    this.dirty?.remove(entry);
    if (wasDirty) this.forward(entry, Op.Write, this.contents.expiries?.ttlOf(entry));
  }

  protected visit(
    low: number,
    high: number,
    file: number,
    op: Op,
    usedBytes: number,
    wholeBytes: number,
  ): void {
    const { contents, keepsHomes, bypassesCurrent } = this;
    const { directory } = contents;
    if (op === Op.Flush) return;
    if (this.sampleBelow >= 0 && this.isOutOfSample(low, high, file)) {
      if (op !== Op.Delete) contents.lookups.count(true, usedBytes, this.tenant);
      return;
    }
    let entry = contents.freshEntryFor(low, high, file);
    if (keepsHomes) this.homes.set(entry, this.homeBytes, wholeBytes);
    if (op === Op.Delete) return this.delete(entry, file, usedBytes, wholeBytes);
    let isCached = directory.isResident(entry);
    contents.lookups.count(isCached, usedBytes, this.tenant);
    if (isCached && op === Op.Write && contents.resizes) {
      entry = contents.overwrite(entry, low, high, file, wholeBytes);
      isCached = directory.isResident(entry);
      if (keepsHomes) this.homes.set(entry, this.homeBytes, wholeBytes);
    } else if (isCached) {
      contents.policy.hit(entry);
      if (bypassesCurrent && op === Op.Write && !directory.isDirty(entry)) {
        this.forward(entry, Op.Write);
        return contents.delete(entry);
      }
    } else {
      isCached = contents.offer(
        entry,
        wholeBytes,
        !bypassesCurrent && (op === Op.Read || this.allocatesOnWrite),
      );
      if (op === Op.Read || (isCached && usedBytes < wholeBytes)) this.forward(entry, Op.Read);
    }
    if (op === Op.Write) {
      if (isCached && this.writesBack && (this.dirty === null || this.dirty.accepts(entry)))
        this.markDirty(entry);
      else this.forward(entry, Op.Write);
    }
    if (!isCached) directory.release(entry);
  }

  private isOutOfSample(low: number, high: number, file: number): boolean {
    return mix32(hashKey(low, high, file) ^ this.sampleSalt) >>> 2 >= this.sampleBelow;
  }

  private markDirty(entry: number): void {
    const { contents, dirty } = this;
    contents.setDirty(entry, true);
    if (dirty === null) return;
    for (dirty.add(entry); dirty.excess > 0; contents.cleanings++) {
      const cleaned = dirty.shift();
      contents.setDirty(cleaned, false);
      this.forward(cleaned, Op.Write, contents.expiries?.ttlOf(cleaned));
    }
  }

  /** Takes the requests one by one, for the cut-off and the prefetch to see each whole. */
  private followStreams(batch: Batch, start: number, end: number): void {
    const { cutoff, prefetch, range } = this;
    for (let row = start; row < end; row++) {
      range.op = batch.opAt(row);
      range.file = batch.file[row];
      range.offsetBytes = batch.offsetBytes[row];
      range.sizeBytes = batch.sizeBytes[row];
      this.bypassesCurrent = range.op <= Op.Write && cutoff !== null && cutoff.bypasses(range);
      super.access(batch, row, row + 1);
      if (range.op === Op.Read && prefetch?.isDue(range) && !this.bypassesCurrent)
        this.fetchAhead(prefetch, range.file);
    }
  }

  private fetchAhead(prefetch: Prefetch, file: number): void {
    const { contents, lineBytes } = this;
    for (let block = prefetch.firstBlock; block < prefetch.endBlock; block++) {
      if (this.sampleBelow >= 0 && this.isOutOfSample(block | 0, highBits(block), file)) continue;
      const entry = contents.directory.entryFor(block | 0, highBits(block), file);
      if (!contents.admitAhead(entry)) continue;
      prefetch.fetchedBlocks++;
      this.homes.set(entry, block * lineBytes, lineBytes);
      this.forward(entry, Op.Read);
    }
  }

  /** The rest of a dirty block is still wanted, unless it is in a set of files, which deletes only whole ones. */
  private delete(entry: number, file: number, usedBytes: number, wholeBytes: number): void {
    const { contents, homes, homeBytes } = this;
    const isPartial = usedBytes < wholeBytes && this.workload.initialBytes(file) === Infinity;
    if (this.below !== null) {
      if (isPartial) homes.set(entry, Math.max(this.startBytes, homeBytes), usedBytes);
      this.forward(entry, Op.Delete);
      homes.set(entry, homeBytes, wholeBytes);
    }
    if (!isPartial || !contents.directory.isDirty(entry)) contents.delete(entry);
  }

  /** `visit` for reads of objects, with less to ask about each. */
  private readObjects(batch: Batch, start: number, end: number): void {
    const { contents } = this;
    const { directory, policy } = contents;
    const counts = contents.lookups.all;
    if (this.readLoop !== null) {
      const { misses } = counts;
      this.readLoop(batch, start, end);
      return contents.admitted(counts.misses - misses);
    }
    const { idHigh, file, sizeBytes } = batch;
    const lows = this.isNumbered ? batch.numbers : batch.idLow;
    for (let row = start; row < end; row++) {
      const entry = directory.entryFor(lows[row], idHigh[row], file[row]);
      const isHit = directory.isResident(entry);
      counts.add(isHit, sizeBytes[row]);
      if (isHit) policy.hit(entry);
      else if (!contents.offer(entry, sizeBytes[row], true)) directory.release(entry);
    }
  }

  /** Flushes and deletions take the usual way, between stretches of reads and writes. */
  private accessBlocks(loop: BlockLoop, batch: Batch, start: number, end: number): void {
    const counts = this.contents.lookups.all;
    const { misses } = counts;
    if (start === 0) this.nextNumber = 0;
    for (let from = start, to = start; from < end; from = ++to) {
      while (to < end && batch.opAt(to) <= Op.Write) to++;
      this.nextNumber = loop(batch, from, to, this.nextNumber);
      if (to < end) super.access(batch, to, to + 1);
    }
    this.contents.admitted(counts.misses - misses);
  }

  private forward(entry: number, op: Op, ttlSeconds = this.contents.expiries?.ttlSeconds ?? 0): void {
    if (this.below === null) return;
    this.homes.describeWriteBack(entry, this.scratch);
    this.scratch.op = op;
    this.scratch.ttlSeconds = ttlSeconds;
    this.outgoing.append(this.scratch);
    if (this.outgoing.length === this.outgoing.capacity) this.passDown();
  }

  private passDown(): void {
    this.below?.access(this.outgoing, 0, this.outgoing.length);
    this.outgoing.length = 0;
  }
}
