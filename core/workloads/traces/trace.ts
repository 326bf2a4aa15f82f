import type { Batch, BatchSource } from '../../engine/batch';
import { FLOAT_ZERO } from '../../engine/floats';
import { Op } from '../../engine/request';
import { NS_PER_SECOND } from '../../engine/simulation';
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import type { TraceContent, TraceTraits } from './content';
import { ReadEnough } from './input/disk-file';
import type { TraceSpec } from './keys';
import { ParsedTrace } from './parsed-trace';

export type { TraceTraits };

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

/** An object has no address, but blocks and devices need one: small ids lie side by side, `spacingBytes` apart. */
function placeObjects({ offsetBytes, idLow, idHigh, length }: Batch, spacingBytes: number): void {
  const spacing = Math.min(spacingBytes, 2 ** 20);
  for (let row = 0; row < length; row++) offsetBytes[row] = ((idLow[row] ^ idHigh[row]) >>> 0) * spacing;
}

/** An open trace, read from start to end as many times as its `loop` says. */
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
  private readonly passes: number;
  private readonly counts = new Float64Array(Op.Delete + 1);
  /** Undefined between passes. */
  private source: BatchSource | undefined;
  private passStartNs = FLOAT_ZERO;
  private latestNs = FLOAT_ZERO;

  constructor(
    private readonly spec: TraceSpec,
    private readonly content: TraceContent = new ParsedTrace(spec),
  ) {
    this.traits = content.traits;
    this.passes = spec.loop === 'forever' ? Infinity : spec.loop;
  }

  get hasEnded(): boolean {
    return this.passesEnded === this.passes;
  }

  get progress(): number {
    return Math.min(1, (this.passesEnded + (this.source ? this.content.progress : 0)) / this.passes);
  }

  read(batch: Batch): boolean {
    batch.length = 0;
    while (!this.hasEnded && !(this.source ??= this.content.open()).read(batch)) this.endPass();
    if (this.hasEnded) return false;
    const { op, timeNs, length } = batch;
    const { passStartNs } = this;
    if (batch.isAllReads) this.counts[Op.Read] += length;
    else for (let row = 0; row < length; row++) this.counts[op[row]]++;
    if (passStartNs !== 0) for (let row = 0; row < length; row++) timeNs[row] += passStartNs;
    if (this.needsAddresses && !this.traits.hasAddresses) placeObjects(batch, this.spec.size);
    if (this.isSplit) this.checkAddresses(batch);
    if (this.traits.hasTtls) {
      const startNs = this.earlier?.passStartNs ?? 0;
      for (let row = 0; row < length; row++)
        batch.traceSeconds[row] = (startNs + timeNs[row]) / NS_PER_SECOND;
    }
    this.latestNs = timeNs[length - 1];
    return true;
  }

  summary(): TraceSummary {
    const { counts } = this;
    const { name, format, layout, volumes, remarks } = this.content.account();
    const begun = this.passesEnded + +!this.hasEnded;
    const notes = [
      ...(begun > 1 ? [`the counts are of ${begun} passes`] : []),
      ...(begun === 1 && !this.hasEnded
        ? ['the counts are of the part that was read, a little more than was replayed']
        : []),
      ...remarks.note,
      ...(this.dependsOnTimes ? [] : remarks.timeDoubt),
    ];
    return {
      file: name,
      format,
      layout,
      reads: counts[Op.Read],
      writes: counts[Op.Write],
      flushes: counts[Op.Flush],
      deletes: counts[Op.Delete],
      volumes,
      seconds: this.traits.hasTimes ? this.latestNs / NS_PER_SECOND : undefined,
      ...(notes.length > 0 && { notes }),
    };
  }

  warnings(): string[] {
    const { name, remarks } = this.content.account();
    return [...remarks.warning, ...(this.dependsOnTimes ? remarks.timeDoubt : [])].map(
      (text) => `${name}: ${text}`,
    );
  }

  close(): void {
    this.content.close();
  }

  private get dependsOnTimes(): boolean {
    const { from, to } = this.spec.keep ?? {};
    return this.followsTimes || this.traits.hasTtls || (from ?? to) !== undefined;
  }

  /** The next pass starts a mean gap after this one's last request, or a second after where times are whole seconds. */
  private endPass(): void {
    const requests = (this.requestsPerPass ??= this.counts[Op.Read] + this.counts[Op.Write]);
    if (requests === 0) throw new InputError(this.content.account().emptiness);
    const lengthNs = this.latestNs - this.passStartNs;
    const meanGapNs = Math.round(lengthNs / Math.max(1, requests - 1));
    const gapNs = lengthNs % NS_PER_SECOND === 0 && meanGapNs < NS_PER_SECOND / 5 ? NS_PER_SECOND : meanGapNs;
    if (this.traits.hasTimes) this.passStartNs = this.latestNs + Math.max(1, gapNs);
    this.source = undefined;
    this.passesEnded++;
    this.close();
  }

  private checkAddresses({ offsetBytes, length }: Batch): void {
    for (let row = 0; row < length; row++) {
      if (offsetBytes[row] <= Number.MAX_SAFE_INTEGER) continue;
      throw new InputError(
        `${quote(this.content.account().name)} has addresses past 2^53 bytes, which cannot be split into blocks; use \`as: objects\``,
      );
    }
  }
}

/** Opens a trace, uses it and closes it. */
export function withTrace<T>(spec: TraceSpec, use: (trace: Trace) => T, content?: TraceContent): T {
  const trace = new Trace(spec, content);
  try {
    return use(trace);
  } finally {
    trace.close();
  }
}

/** Reads just the start of a trace, quickly enough for an editor, and throws whatever is wrong there. */
export function glanceAt(spec: TraceSpec): TraceTraits {
  const content = new ParsedTrace({ ...spec, keep: undefined }, true);
  try {
    content.tryStart();
  } catch (error) {
    if (!(error instanceof ReadEnough)) throw error;
  } finally {
    content.close();
  }
  return content.traits;
}
