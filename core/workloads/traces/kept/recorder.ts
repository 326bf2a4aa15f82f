import { Batch, type BatchSource } from '../../../engine/batch';
import type { Account, TraceContent, TraceTraits } from '../content';
import type { KeyNumbering, KeyUnit } from './numbering';
import { Head, PageWriter, type Trailer, trailerSection } from './pages';
import { type SectionSink, SupplyLost } from './sections';

const NOTHING = new Uint8Array(0);

export interface Outlet {
  sink: SectionSink;
  /** Whether it takes only the columns that counting hits on numbered keys needs. It is of no use without the numbers. */
  isLean: boolean;
}

export interface Recording {
  unit: KeyUnit;
  /** Without it, the keys are not numbered. */
  numbering?: KeyNumbering;
  /** Whether the reader depends on the numbers, and so must start again if the keys are too many. */
  needsNumbers?: boolean;
  outlets: Outlet[];
}

/** A trace that has its keys numbered as it is read, and its first pass written out as pages. */
export class Recorder implements TraceContent {
  readonly traits: TraceTraits;
  /** Set at the end of the first pass. */
  trailer: Trailer | undefined;
  private numbering: KeyNumbering | undefined;
  private outlets: Outlet[];
  private keysWritten = 0;
  private readonly writer: PageWriter;

  constructor(
    private readonly content: TraceContent,
    private readonly recording: Recording,
  ) {
    this.traits = content.traits;
    ({ numbering: this.numbering, outlets: this.outlets } = recording);
    this.writer = new PageWriter({ traits: content.traits, unit: recording.unit });
  }

  get progress(): number {
    return this.content.progress;
  }

  open(): BatchSource {
    const source = this.content.open();
    return {
      read: (batch): boolean => {
        const hasMore = source.read(batch);
        if (hasMore) this.record(batch);
        else if (this.trailer === undefined) this.finish(batch);
        return hasMore;
      },
    };
  }

  /** Reads one pass for the outlets alone, for as long as any wants it. */
  drain(): void {
    const [source, batch] = [this.open(), new Batch()];
    try {
      while (this.outlets.length > 0 && source.read(batch));
    } finally {
      this.close();
    }
  }

  account(): Account {
    return this.content.account();
  }

  close(): void {
    this.content.close();
    this.keepOutlets(() => false);
  }

  private record(batch: Batch): void {
    if (this.outlets.length === 0 && !this.recording.needsNumbers) return;
    const { head } = this.writer;
    head[Head.Progress] = this.content.progress;
    head[Head.Numbers] = this.numbering?.number(batch) ?? -1;
    if (head[Head.Numbers] < 0) {
      if (this.recording.needsNumbers) throw new SupplyLost();
      this.numbering = undefined;
      this.keepOutlets(({ isLean }) => !isLean);
    }
    if (this.outlets.length === 0) return;
    head[Head.FirstNewKey] = this.keysWritten + 1;
    head[Head.NewKeys] = (this.numbering?.count ?? 0) - this.keysWritten;
    this.keysWritten += head[Head.NewKeys];
    const lean = this.writer.lean(batch, this.numbering?.hashes);
    this.keepOutlets(({ sink }) => sink.put(lean));
    const others = this.outlets.every(({ isLean }) => isLean) ? NOTHING : this.writer.others(batch);
    this.keepOutlets(({ sink, isLean }) => sink.put(isLean ? NOTHING : others));
  }

  private finish(batch: Batch): void {
    const { numbering } = this;
    const numbered = numbering && { count: numbering.count, footprintBytes: numbering.footprintBytes };
    this.trailer = { account: this.content.account(), numbered };
    const sections = [this.writer.lean(batch, undefined), trailerSection(this.trailer)];
    this.keepOutlets(({ sink }) => sections.every((section) => sink.put(section)));
    for (const { sink } of this.outlets) sink.finish?.();
    this.outlets = [];
  }

  private keepOutlets(isKept: (outlet: Outlet) => boolean): void {
    this.outlets = this.outlets.filter((outlet) => isKept(outlet) || outlet.sink.abandon?.());
  }
}
