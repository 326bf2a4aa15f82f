import { Batch, type BatchSource } from '../../../engine/batch';
import type { Account, TraceContent, TraceTraits } from '../content';
import { Head, type PageLayout, PageReader, type Trailer, trailerIn } from './pages';
import { type SectionSource, SupplyLost } from './sections';

export interface PageReading extends PageLayout {
  open(): SectionSource;
  /** Absent while the pages are still being written. */
  trailer?: Trailer;
  /** Where to note the keys' hashes, if the reader uses their numbers. */
  hashes?: Int32Array;
  /** Whether to read only the columns that counting hits on numbered keys needs. */
  isLean: boolean;
}

/** A trace read from the pages that a `Recorder` wrote, or is writing on another thread. */
export class PagedTrace implements TraceContent {
  readonly traits: TraceTraits;
  private readonly reader: PageReader;
  private trailer: Trailer | undefined;
  private source: SectionSource | undefined;

  constructor(private readonly reading: PageReading) {
    this.traits = reading.traits;
    this.trailer = reading.trailer;
    this.reader = new PageReader(reading);
  }

  get progress(): number {
    return this.reader.head[Head.Progress];
  }

  open(): BatchSource {
    this.close();
    const source = (this.source = this.reading.open());
    return { read: (batch) => this.read(source, batch) };
  }

  account(): Account {
    while (this.trailer === undefined) this.read((this.source ??= this.reading.open()), new Batch());
    return this.trailer.account;
  }

  close(): void {
    this.source?.close?.();
    this.source = undefined;
  }

  private read(source: SectionSource, batch: Batch): boolean {
    const { reader, reading } = this;
    reader.lean(source.take(), batch, reading.hashes);
    if (batch.length === 0) {
      this.trailer ??= trailerIn(source.take());
      return false;
    }
    if (reading.hashes && reader.head[Head.Numbers] < 0) throw new SupplyLost();
    if (reading.isLean) source.skip();
    else reader.others(source.take(), batch);
    return true;
  }
}
