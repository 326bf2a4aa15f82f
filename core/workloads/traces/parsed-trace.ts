import { basename } from 'node:path';
import { groupBy } from '../../engine/arrays';
import { Batch, type BatchSource } from '../../engine/batch';
import { FLOAT_ZERO } from '../../engine/floats';
import { NS_PER_SECOND } from '../../engine/simulation';
import { sum } from '../../engine/statistics';
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { formatQuantity, plural } from '../../schema/units';
import type { Account, TraceContent, TraceTraits } from './content';
import { missingSiblings } from './formats/blktrace';
import { gatherTraces } from './gather';
import { DiskFile } from './input/disk-file';
import type { TraceSpec } from './keys';
import { concatenated, Merger } from './merge';
import { Remarks, type Weight } from './remarks';
import type { Board } from './table/pieces';
import type { TraceFile } from './trace-file';
import { Volumes } from './volumes';

/** Past so many of one weight, further files' remarks are only counted. */
const MAX_REMARKS = 12;
const GLANCED_BYTES = 2 ** 20;

/** A trace as its files have it, parsed anew for each pass in constant memory. */
export class ParsedTrace implements TraceContent {
  readonly traits: TraceTraits;
  private readonly parts: TraceFile[];
  private readonly name: string;
  private readonly files: DiskFile[];
  private readonly volumes: Volumes;
  private readonly remarks = new Remarks();
  private readonly ignoresTtls: boolean;
  private hasEndedOnce = false;
  private isPastSpan = false;
  /** The latest time in the files, whether or not it is kept. */
  private reachedNs = FLOAT_ZERO;

  /** A glance looks at only the first few files. Other threads can help with the first pass through `board`. */
  constructor(
    private readonly spec: TraceSpec,
    isGlance = false,
    private readonly board?: Board,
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
    this.prepareRemarks();
  }

  get progress(): number {
    const { files } = this;
    const ofBytes =
      sum(files.map(({ readBytes }) => readBytes)) / sum(files.map(({ sizeBytes }) => sizeBytes));
    return Math.min(1, Math.max(ofBytes, this.reachedNs / (this.spec.keep?.to ?? Infinity)));
  }

  open(): BatchSource {
    let source: BatchSource | undefined;
    this.isPastSpan = false;
    this.reachedNs = 0;
    return {
      read: (batch): boolean => {
        try {
          if (this.readSpan((source ??= this.openParts()), batch)) return true;
        } catch (error) {
          // What looks like a bad line may be where the file changed.
          this.checkUnchanged();
          throw error;
        }
        this.hasEndedOnce = true;
        return false;
      },
    };
  }

  /** Looks for bad lines near the start. Of several files, the first few may rightly hold no requests. */
  tryStart(): void {
    const { parts } = this;
    for (const file of this.files) file.maxReadBytes = GLANCED_BYTES;
    if (parts.length > 1) for (const part of parts) part.open(this.volumes).read(new Batch());
    else if (!this.open().read(new Batch())) throw new InputError(this.account().emptiness);
  }

  /** It fails if a file has changed, since other passes over the trace may then have read something else. */
  account(): Account {
    this.checkUnchanged();
    const { parts, name } = this;
    const distinct = (texts: string[]): string => [...new Set(texts)].slice(0, MAX_REMARKS).join(' and ');
    const remarks = {
      note: this.told('note'),
      timeDoubt: this.told('timeDoubt'),
      warning: this.told('warning'),
    };
    return {
      name,
      format: distinct(parts.map(({ format }) => format)),
      layout: distinct(parts.map(({ reading }) => reading.layout)),
      volumes: Math.max(1, this.volumes.keptCount),
      remarks,
      emptiness: this.emptiness(remarks),
    };
  }

  close(): void {
    for (const file of this.files) file.close();
  }

  private checkUnchanged(): void {
    for (const file of this.files) file.checkUnchanged();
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
    remarks.warn(() => (this.hasEndedOnce ? volumes.complaint() : undefined));
    remarks.note(() =>
      volumes.keptCount < volumes.count
        ? `${volumes.keptCount} of ${plural(volumes.count, 'volume')} kept`
        : undefined,
    );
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

  private openParts(): BatchSource {
    const { parts, volumes } = this;
    for (const file of this.files) file.resetCounts();
    if (parts.length === 1) return parts[0].open(volumes, this.hasEndedOnce ? undefined : this.board);
    if (!this.traits.hasTimes) return concatenated(parts, volumes);
    const merger = new Merger(parts, volumes, this.hasEndedOnce ? new Remarks() : this.remarks);
    for (const file of this.files) file.resetCounts();
    return merger;
  }

  /** The next requests that are in the kept span of time. */
  private readSpan(source: BatchSource, batch: Batch): boolean {
    const { from = 0, to = Infinity } = this.spec.keep ?? {};
    const { timeNs } = batch;
    while (!this.isPastSpan && source.read(batch)) {
      if (this.ignoresTtls) batch.ttlSeconds.fill(0);
      this.reachedNs = timeNs[batch.length - 1];
      if (from === 0 && this.reachedNs < to) return true;
      this.isPastSpan = this.reachedNs >= to;
      let kept = 0;
      for (let row = 0; row < batch.length && timeNs[row] < to; row++) {
        if (timeNs[row] < from) continue;
        if (kept < row) batch.copyRow(kept, batch, row);
        timeNs[kept++] -= from;
      }
      batch.length = kept;
      if (kept > 0) return true;
    }
    batch.length = 0;
    return false;
  }

  private emptiness({ warning, note }: Account['remarks']): string {
    const { keep } = this.spec;
    const lasts = keep?.from
      ? `it lasts ${formatQuantity(this.reachedNs / NS_PER_SECOND, 'time')}`
      : undefined;
    const causes = [
      this.volumes.complaint() ?? lasts ?? [],
      warning,
      note.filter((text) => /left out/.test(text)),
    ].flat();
    const lack = `the trace ${quote(this.name)} has no reads or writes${keep ? ' that `keep` keeps' : ''}`;
    return [...new Set([lack, ...causes])].join('; ');
  }
}
