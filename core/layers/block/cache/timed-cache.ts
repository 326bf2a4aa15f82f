import { highBits } from '../../../engine/batch';
import { FLOAT_ZERO } from '../../../engine/floats';
import type { Layer } from '../../../engine/layer';
import type { Random } from '../../../engine/random';
import { type Continuation, Op, type Request } from '../../../engine/request';
import type { EvictionListener } from '../../../eviction/directory';
import { reportModel } from '../../shared/analytic-model';
import { type LayerContext, warnIfLargerThan, type WorkloadFacts } from '../../shared/declaration';
import type { Sides } from '../../shared/sides';
import { type Balancer, controlOf } from './balance/balancer';
import { Monitor } from './balance/monitor';
import { balancers } from './balance/registry';
import { Cleaner } from './cleaning/cleaner';
import { limitsDirtyData } from './cleaning/options';
import { CacheContents } from './contents';
import { Cutoff } from './cutoff';
import { DataPath, Move } from './data-path';
import { FlushPath } from './flush-path';
import { setUpMetadata } from './metadata';
import type { CacheOptions } from './options';
import { Prefetch } from './prefetch';
import { Prefetcher } from './prefetcher';

/**
 * The cache controller of Wu 2022, Figure 4.6. It decides each block's fate the moment a request
 * arrives, at the balancer's two decision points, and leaves the moving of data to the `DataPath`.
 */
export class TimedCache implements Layer, Continuation, EvictionListener {
  private readonly contents: CacheContents;
  private readonly sides: Sides;
  private readonly path: DataPath;
  private readonly flushPath: FlushPath;
  private readonly monitor: Monitor;
  private readonly balancer: Balancer;
  private readonly cleaner: Cleaner | null = null;
  private readonly cutoff: Cutoff | null = null;
  private readonly prefetcher: Prefetcher | null = null;
  private readonly random: Random;
  private readonly workload: WorkloadFacts;
  private readonly blockBytes: number;
  private readonly allocatesOnWrite: boolean;
  private readonly writesBack: boolean;
  private readonly fillMoves: number;
  private offloadedHits = 0;
  private promotedBytes = FLOAT_ZERO;
  /** The request being decided, which pays for the evictions it causes. */
  private current: Request | null = null;
  private offloadsCurrent = false;
  private bypassesCurrent = false;
  /** Where its current block starts. As an argument, this number would be boxed on every call. */
  private homeBytes = FLOAT_ZERO;

  constructor(options: CacheOptions, context: LayerContext) {
    const { simulation, name, meters, below, workload, aboveSpecs = [] } = context;
    if (options.device === undefined) throw new Error('the cache has no device');
    this.workload = workload;
    this.blockBytes = options.block;
    this.allocatesOnWrite = options.write !== 'around';
    this.writesBack = options.write === 'back';
    this.fillMoves =
      Move.ReadBelow | Move.WriteCache | (options.fill === 'background' ? Move.InBackground : 0);
    this.random = simulation.random(`${name} offloading`);
    const device = context.attach(options.device);
    this.sides = { device, below };
    this.contents = new CacheContents(options, context);
    const { directory } = this.contents;
    directory.listener = this;
    this.path = new DataPath(
      simulation.requests,
      directory,
      this.sides,
      this,
      workload.asObjects ? null : options.block,
    );
    if (options.write === 'back' && device.isPersistent)
      setUpMetadata(options, this.path, context, () => this.flushPath.hasDirtied);
    const parts = { contents: this.contents, path: this.path, sides: this.sides };
    if (limitsDirtyData(options, true)) this.cleaner = new Cleaner(options, context, parts);
    if (options.sequentialCutoff > 0 && !workload.asObjects)
      this.cutoff = new Cutoff(options, directory, context);
    if (options.prefetch > 0 && !workload.asObjects)
      this.prefetcher = new Prefetcher(
        new Prefetch(options, context),
        options.block,
        simulation.requests,
        this.contents,
        this.path,
      );
    this.flushPath = new FlushPath(
      simulation.requests,
      this.contents,
      this.path,
      this.sides,
      device.isPersistent,
      this.cleaner,
    );
    // A count of objects says nothing of their bytes.
    if (options.size?.kind !== 'objects')
      warnIfLargerThan(
        options.device,
        device,
        directory.capacity * (workload.asObjects ? 1 : options.block),
        context,
      );
    this.monitor = new Monitor(simulation, this.contents, this.sides);
    const isUnderNhc = aboveSpecs.some((layer) => (layer.options as Partial<CacheOptions>).balance === 'nhc');
    const isAsPublished = options.balance === 'nhc' && options.algorithm === 'published';
    this.balancer = balancers
      .get(options.balance)
      .create({ ...options, ...controlOf(options, isUnderNhc && !isAsPublished) }, this.monitor, simulation);
    const cleaned = (): number => directory.dirtyEvictions + directory.cleanings;
    meters.reservoir('dirty', Infinity, () => directory.dirtyings - cleaned(), cleaned);
    if (this.balancer.settling) simulation.controlLoops.push({ owner: name, ...this.balancer.settling });
    meters.total('offloadedHits', 'number', () => this.offloadedHits);
    meters.total('promotedBytes', 'bytes', () => this.promotedBytes);
    meters.total('restarts', 'number', () => this.balancer.restarts ?? 0);
    meters.level('loadAdmit', 'share', () => this.balancer.loadAdmit);
    meters.level('dataAdmit', 'share', () => (this.balancer.dataAdmit ? 1 : 0));
    reportModel('caching', options.device, this.contents.lookups.all, () => this.monitor.arrived, context);
  }

  submit(request: Request): void {
    if (request.op === Op.Flush) return this.flushPath.submit(request);
    // A deletion goes below only after any write-back that it sets off, as that of an object which has expired.
    request.pending = request.op === Op.Delete ? 1 : 0;
    if (request.op !== Op.Delete) {
      this.monitor.recordArrival(request);
      if (this.cleaner !== null) this.cleaner.lastRequestNs = request.arrivedNs;
      if (this.cutoff !== null) this.bypassesCurrent = this.cutoff.bypasses(request);
    }
    this.current = request;
    this.offloadsCurrent =
      request.op === Op.Read && this.random.int32() >>> 0 >= this.balancer.loadAdmit * 2 ** 32;
    if (request.isObject) {
      const { contents } = this;
      this.homeBytes = request.offsetBytes;
      contents.expiries?.serve(request);
      this.access(
        request,
        contents.freshEntryFor(request.idLow, request.idHigh, request.file),
        request.sizeBytes,
      );
    } else {
      const { blockBytes } = this;
      const endBytes = request.offsetBytes + request.sizeBytes;
      let block = Math.floor(request.offsetBytes / blockBytes);
      do {
        this.homeBytes = block * blockBytes;
        this.access(
          request,
          this.contents.directory.entryFor(block | 0, highBits(block), request.file),
          blockBytes,
        );
      } while (++block * blockBytes < endBytes);
    }
    this.path.seal();
    if (request.op === Op.Delete) this.resume(request);
    else if (this.prefetcher !== null && request.op === Op.Read) this.prefetchAfter(request, this.prefetcher);
  }

  /** One part of a request is done. */
  resume(request: Request): void {
    if (--request.pending > 0) return;
    if (request.op === Op.Flush) return this.flushPath.onCleaned(request);
    if (request.op === Op.Delete) return this.sides.below.submit(request);
    if (request.owner !== this.prefetcher && request.owner !== this.cleaner?.batch)
      this.monitor.recordCompletion(request);
    request.owner.resume(request);
  }

  evicted(entry: number, wasDirty: boolean): void {
    const isOnItsWay = this.cleaner !== null && this.cleaner.letGo(entry);
    if (!wasDirty) return this.path.vacate(entry);
    this.path.writeBack(entry, this.current as Request, isOnItsWay, this.contents.expiries?.ttlOf(entry));
  }

  private prefetchAfter(read: Request, prefetcher: Prefetcher): void {
    this.current = prefetcher.after(read, this.balancer.dataAdmit && !this.bypassesCurrent);
    if (this.current !== null) prefetcher.fetch(this.current);
  }

  /** Serves the part of `request` that falls in the block or object at `homeBytes`. */
  private access(request: Request, entry: number, wholeBytes: number): void {
    const { contents, path, homeBytes } = this;
    const startBytes = Math.max(request.offsetBytes, homeBytes);
    const usedBytes =
      (Math.min(request.offsetBytes + request.sizeBytes, homeBytes + wholeBytes) - startBytes) | 0;
    const isRead = request.op === Op.Read;
    if (request.op === Op.Delete) {
      // The rest of a dirty block is still wanted, unless it lies past the end of a file that is unlinked.
      const isPartial = usedBytes < wholeBytes && !this.isUnlink(request);
      if (!isPartial || !contents.directory.isDirty(entry)) contents.delete(entry);
      return;
    }
    const isHit = contents.directory.isResident(entry);
    contents.lookups.count(isHit, usedBytes, request.tenant);
    if (isHit && !isRead && request.isObject && contents.resizes) return this.overwrite(request, entry);
    let moves: number;
    if (isHit) {
      contents.policy.hit(entry);
      if (this.bypassesCurrent && !isRead && !contents.directory.isDirty(entry))
        return this.writePast(request, entry, startBytes, usedBytes);
      moves = isRead ? this.readHit(entry) : this.write(request, entry);
    } else {
      const wantsIt = isRead
        ? this.balancer.dataAdmit
        : this.allocatesOnWrite && !this.balancer.rejectsWrites;
      if (contents.offer(entry, wholeBytes, wantsIt && !this.bypassesCurrent))
        return this.fill(request, entry, usedBytes, wholeBytes);
      moves = isRead ? Move.ReadBelow : Move.WriteBelow;
    }
    const isWholeRead = isRead && usedBytes === request.sizeBytes;
    if (isWholeRead && path.tryToRead(request, entry, startBytes - homeBytes, moves === Move.ReadCache))
      return;
    path.add(request, entry, moves, startBytes, usedBytes);
  }

  /** A stream that is cut off drops the clean blocks that it overwrites. */
  private writePast(request: Request, resident: number, startBytes: number, usedBytes: number): void {
    const block = this.homeBytes / this.blockBytes;
    this.contents.delete(resident);
    const entry = this.contents.directory.entryFor(block | 0, highBits(block), request.file);
    this.path.add(request, entry, Move.WriteBelow, startBytes, usedBytes);
  }

  private overwrite(request: Request, resident: number): void {
    const { idLow, idHigh, file, sizeBytes } = request;
    const entry = this.contents.overwrite(resident, idLow, idHigh, file, sizeBytes);
    if (this.contents.directory.isResident(entry)) this.fill(request, entry, sizeBytes, sizeBytes);
    else this.path.add(request, entry, Move.WriteBelow, this.homeBytes, sizeBytes);
  }

  /** A set of files deletes only whole files. A trace may trim any range. */
  private isUnlink({ file, offsetBytes }: Request): boolean {
    return offsetBytes === 0 && this.workload.initialBytes(file) < Infinity;
  }

  /** A cached block is always whole, so a write to part of a new one fetches the rest first. */
  private fill(request: Request, entry: number, usedBytes: number, wholeBytes: number): void {
    this.path.place(entry, this.homeBytes, wholeBytes);
    const moves =
      request.op === Op.Read
        ? this.fillMoves
        : this.write(request, entry) | (usedBytes < wholeBytes ? Move.ReadBelow : 0);
    if (moves & Move.ReadBelow) this.promotedBytes += wholeBytes;
    this.path.add(request, entry, moves, this.homeBytes, wholeBytes);
  }

  private readHit(entry: number): number {
    // The copy below is stale while the entry is dirty.
    if (!this.offloadsCurrent || this.contents.directory.isDirty(entry)) return Move.ReadCache;
    this.offloadedHits++;
    return Move.ReadBelow;
  }

  private write(request: Request, entry: number): number {
    const { cleaner } = this;
    if (!this.writesBack || (cleaner !== null && !cleaner.queue.accepts(entry))) return Move.Writes;
    this.flushPath.markDirty(entry);
    cleaner?.written(entry, request.tenant);
    return Move.WriteCache;
  }
}
