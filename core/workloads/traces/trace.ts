import { basename } from 'node:path';
import { groupBy } from '../../engine/arrays';
import { Batch, type BatchSource } from '../../engine/batch';
import { Op } from '../../engine/request';
import { NS_PER_SECOND } from '../../engine/simulation';
import { sum } from '../../engine/statistics';
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { formatQuantity, plural } from '../../schema/units';
import { missingSiblings } from './formats/blktrace';
import { gatherTraces } from './gather';
import { DiskFile, ReadEnough } from './input/disk-file';
import type { TraceSpec } from './keys';
import { concatenated, Merger } from './merge';
import { Remarks, type Weight } from './remarks';
import type { TraceFile } from './trace-file';
import { Volumes } from './volumes';

/** Past so many of one weight, further files' remarks are only counted. */
const MAX_REMARKS = 12;
const GLANCED_BYTES = 2 ** 20;

/** What was read, so that the user can tell that it was read rightly. */
export interface TraceSummary {
  file: string;
  format: string;
  layout: string;
  reads: number;
  writes: number;
  flushes: number;
  deletes: number;
  volumes: number;
  /** From the first request to the latest; absent without timestamps. */
  seconds?: number;
  /** What was assumed, unused or left out. Absent if nothing was. */
  notes?: string[];
}

/** What planning a run needs to know of its trace. */
export interface TraceTraits {
  hasTimes: boolean;
  hasAddresses: boolean;
  hasTtls: boolean;
}

/** An object has no address, but blocks and devices need one: small ids lie side by side, `spacingBytes` apart. */
function placeObjects({ offsetBytes, idLow, idHigh, length }: Batch, spacingBytes: number): void {
  const spacing = Math.min(spacingBytes, 2 ** 20);
  for (let row = 0; row < length; row++) offsetBytes[row] = ((idLow[row] ^ idHigh[row]) >>> 0) * spacing;
}

/** An open trace, read from start to end in constant memory, as many times as its `loop` says. */
export class Trace implements BatchSource {
  readonly traits: TraceTraits;
  /** Turned off by a reader that only looks at ids, to save making addresses up. */
  needsAddresses = true;
  /** Turned on by a reader that splits requests into blocks, which takes exact addresses. */
  isSplit = false;
  /** Turned off by a reader that ignores the timestamps, so that doubts about them are only notes. */
  followsTimes = true;
  /** How many passes have ended. No batch holds rows of two, so this is also the latest batch's pass, from 0. */
  passesEnded = 0;
  /** The reads and writes in one pass, once the first has ended. */
  requestsPerPass: number | undefined;
  /** A pass that warms the caches before this one. The clock that TTLs go by carries on from its end. */
  earlier: Trace | undefined;
  private readonly name: string;
  private readonly files: DiskFile[];
  private readonly parts: TraceFile[];
  private readonly volumes: Volumes;
  private readonly remarks = new Remarks();
  private readonly passes: number;
  private readonly ignoresTtls: boolean;
  private readonly counts = new Float64Array(Op.Delete + 1);
  /** Undefined between passes. */
  private source: BatchSource | undefined;
  private isPastSpan = false;
  private passStartNs = 0;
  private latestNs = 0;
  /** The latest time in the files, whether or not it is kept. */
  private reachedNs = 0;

  /** A glance looks at only the first few files. */
  constructor(
    private readonly spec: TraceSpec,
    isGlance = false,
  ) {
    this.files = spec.trace.map((path) => new DiskFile(path));
    try {
      this.parts = gatherTraces(this.files, spec, isGlance, this.remarks);
    } finally {
      this.close();
    }
    const { parts } = this;
    const others = this.files.length - 1;
    this.name = basename(spec.trace[0]) + (others > 0 ? ` and ${plural(others, 'other file')}` : '');
    const { hasTimes, hasAddresses } = parts[0].reading;
    const listsTtls = parts.some(({ reading }) => reading.hasTtls);
    this.traits = { hasTimes, hasAddresses, hasTtls: listsTtls && hasTimes && spec.ttl };
    this.ignoresTtls = listsTtls && !this.traits.hasTtls;
    this.volumes = new Volumes(spec.keep?.volumes);
    this.passes = spec.loop === 'forever' ? Infinity : spec.loop;
    this.prepareRemarks();
  }

  get hasEnded(): boolean {
    return this.passesEnded === this.passes;
  }

  get progress(): number {
    const share =
      sum(this.files.map(({ readBytes }) => readBytes)) / sum(this.files.map(({ sizeBytes }) => sizeBytes));
    return Math.min(1, (this.passesEnded + Math.min(1, share)) / this.passes);
  }

  read(batch: Batch): boolean {
    batch.length = 0;
    try {
      while (!this.hasEnded && !this.readPass(batch)) this.endPass();
    } catch (error) {
      // What looks like a bad line may be where the file changed.
      this.checkUnchanged();
      throw error;
    }
    if (this.hasEnded) return false;
    const { op, timeNs, length } = batch;
    if (batch.isAllReads) this.counts[Op.Read] += length;
    else for (let row = 0; row < length; row++) this.counts[op[row]]++;
    if (this.needsAddresses && !this.traits.hasAddresses) placeObjects(batch, this.spec.size);
    if (this.isSplit) this.checkAddresses(batch);
    if (this.traits.hasTtls) {
      const startNs = this.earlier?.passStartNs ?? 0;
      for (let row = 0; row < length; row++)
        batch.traceSeconds[row] = (startNs + timeNs[row]) / NS_PER_SECOND;
    }
    if (this.ignoresTtls) batch.ttlSeconds.fill(0);
    this.latestNs = timeNs[length - 1];
    return true;
  }

  /** Looks for bad lines near the start. Of several files, the first few may rightly hold no requests. */
  tryStart(): void {
    for (const file of this.files) file.maxReadBytes = GLANCED_BYTES;
    if (this.parts.length === 1) this.read(new Batch());
    else for (const part of this.parts) part.open(this.volumes).read(new Batch());
  }

  /** It fails if a file has changed, since other passes over the trace may then have read something else. */
  summary(): TraceSummary {
    this.checkUnchanged();
    const { counts, parts } = this;
    const distinct = (texts: string[]): string => [...new Set(texts)].slice(0, MAX_REMARKS).join(' and ');
    const notes = [...this.told('note'), ...(this.dependsOnTimes ? [] : this.told('timeDoubt'))];
    return {
      file: this.name,
      format: distinct(parts.map(({ format }) => format)),
      layout: distinct(parts.map(({ reading }) => reading.layout)),
      reads: counts[Op.Read],
      writes: counts[Op.Write],
      flushes: counts[Op.Flush],
      deletes: counts[Op.Delete],
      volumes: Math.max(1, this.volumes.keptCount),
      seconds: this.traits.hasTimes ? this.latestNs / NS_PER_SECOND : undefined,
      ...(notes.length > 0 && { notes }),
    };
  }

  warnings(): string[] {
    return [...this.told('warning'), ...(this.dependsOnTimes ? this.told('timeDoubt') : [])].map(
      (text) => `${this.name}: ${text}`,
    );
  }

  close(): void {
    for (const file of this.files) file.close();
  }

  private checkUnchanged(): void {
    for (const file of this.files) file.checkUnchanged();
  }

  private get dependsOnTimes(): boolean {
    const { from, to } = this.spec.keep ?? {};
    return this.followsTimes || this.traits.hasTtls || (from ?? to) !== undefined;
  }

  private prepareRemarks(): void {
    const { parts, remarks, traits, volumes } = this;
    if (parts.length > 1) {
      const order = traits.hasTimes ? 'merged by time' : 'read one after another';
      remarks.note(() => {
        const isShared = traits.hasAddresses && volumes.areUnnamed;
        return `${plural(parts.length, 'file')} ${order}${isShared ? ', as one volume; for separate ones, make each a tenant' : ''}`;
      });
    } else if (parts[0].part.isMember) {
      remarks.note(`from ${quote(parts[0].name)} in the archive`);
    }
    if (this.ignoresTtls)
      remarks.note(`its TTLs are not used${traits.hasTimes ? '' : ', since it has no timestamps'}`);
    const siblings = missingSiblings(this.spec.trace);
    if (siblings) remarks.warn(siblings);
    remarks.warn(() => (this.passesEnded > 0 ? volumes.complaint() : undefined));
    remarks.note(() =>
      volumes.keptCount < volumes.count
        ? `${volumes.keptCount} of ${plural(volumes.count, 'volume')} kept`
        : undefined,
    );
    remarks.note(() => {
      const begun = this.passesEnded + +!this.hasEnded;
      return begun > 1 ? `the counts are of ${begun} passes` : undefined;
    });
  }

  /** What several files all say is said once. Anything else names its file. */
  private told(weight: Weight): string[] {
    const said = this.parts.flatMap(({ name, remarks }) =>
      remarks.of(weight).map((text) => ({ name, text })),
    );
    const texts = [...groupBy(said, ({ text }) => text)].map(([text, sayers]) =>
      sayers.length === this.parts.length ? text : `in ${quote(sayers[0].name)}, ${text}`,
    );
    const more = texts.splice(MAX_REMARKS).length;
    return [
      ...this.remarks.of(weight),
      ...texts,
      ...(more > 0 ? [`${plural(more, 'more remark')} like these`] : []),
    ];
  }

  private openPass(): BatchSource {
    const { parts, volumes } = this;
    for (const file of this.files) file.resetCounts();
    if (parts.length === 1) return parts[0].open(volumes);
    if (!this.traits.hasTimes) return concatenated(parts, volumes);
    const merger = new Merger(parts, volumes, this.passesEnded === 0 ? this.remarks : new Remarks());
    for (const file of this.files) file.resetCounts();
    return merger;
  }

  /** The next requests of this pass that are in the kept span of time, on the clock of the whole replay. */
  private readPass(batch: Batch): boolean {
    const { from = 0, to = Infinity } = this.spec.keep ?? {};
    const { timeNs } = batch;
    const source = (this.source ??= this.openPass());
    while (!this.isPastSpan && source.read(batch)) {
      this.reachedNs = timeNs[batch.length - 1];
      if (this.passStartNs === 0 && from === 0 && this.reachedNs < to) return true;
      this.isPastSpan = this.reachedNs >= to;
      let kept = 0;
      for (let row = 0; row < batch.length && timeNs[row] < to; row++) {
        if (timeNs[row] < from) continue;
        if (kept < row) batch.copyRow(kept, batch, row);
        timeNs[kept++] += this.passStartNs - from;
      }
      batch.length = kept;
      if (kept > 0) return true;
    }
    batch.length = 0;
    return false;
  }

  /** The next pass starts a mean gap after this one's last request, or a second after where times are whole seconds. */
  private endPass(): void {
    const requests = (this.requestsPerPass ??= this.counts[Op.Read] + this.counts[Op.Write]);
    if (requests === 0) throw this.emptiness();
    const lengthNs = this.latestNs - this.passStartNs;
    const meanGapNs = Math.round(lengthNs / Math.max(1, requests - 1));
    const gapNs = lengthNs % NS_PER_SECOND === 0 && meanGapNs < NS_PER_SECOND / 5 ? NS_PER_SECOND : meanGapNs;
    if (this.traits.hasTimes) this.passStartNs = this.latestNs + Math.max(1, gapNs);
    this.source = undefined;
    this.isPastSpan = false;
    this.passesEnded++;
    this.close();
  }

  private emptiness(): InputError {
    const { keep } = this.spec;
    const lasts = keep?.from
      ? `it lasts ${formatQuantity(this.reachedNs / NS_PER_SECOND, 'time')}`
      : undefined;
    const causes = [
      this.volumes.complaint() ?? lasts ?? [],
      this.told('warning'),
      this.told('note').filter((text) => /left out/.test(text)),
    ].flat();
    const lack = `the trace ${quote(this.name)} has no reads or writes${keep ? ' that `keep` keeps' : ''}`;
    return new InputError([...new Set([lack, ...causes])].join('; '));
  }

  private checkAddresses({ offsetBytes, length }: Batch): void {
    for (let row = 0; row < length; row++) {
      if (offsetBytes[row] <= Number.MAX_SAFE_INTEGER) continue;
      throw new InputError(
        `${quote(this.name)} has addresses past 2^53 bytes, which cannot be split into blocks; use \`as: objects\``,
      );
    }
  }
}

/** Opens a trace, uses it and closes it. */
export function withTrace<T>(spec: TraceSpec, use: (trace: Trace) => T): T {
  const trace = new Trace(spec);
  try {
    return use(trace);
  } finally {
    trace.close();
  }
}

/** Reads just the start of a trace, quickly enough for an editor, and throws whatever is wrong there. */
export function glanceAt(spec: TraceSpec): TraceTraits {
  const trace = new Trace({ ...spec, keep: undefined }, true);
  try {
    trace.tryStart();
  } catch (error) {
    if (!(error instanceof ReadEnough)) throw error;
  } finally {
    trace.close();
  }
  return trace.traits;
}
