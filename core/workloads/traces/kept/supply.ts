// How a worker comes by a trace's requests. A `Supply` is plain data, which the runner chooses and sends to it.
import type { TraceContent, TraceTraits } from '../content';
import type { TraceSpec } from '../keys';
import { ParsedTrace } from '../parsed-trace';
import { type Board, PieceHelper } from '../table/pieces';
import { type FilePlan, FileSink, FileSource } from './file';
import { type Chunks, MemorySink, MemorySource } from './memory';
import { KeyNumbering, type KeyUnit, MAX_KEYS } from './numbering';
import { PagedTrace } from './paged-trace';
import { type Trailer, trailerIn } from './pages';
import { type Outlet, Recorder } from './recorder';
import { RingSink, RingSource } from './ring';
import { type SectionSource, SupplyLost } from './sections';

/** What a run needs: requests as they are, those with their keys' numbers, or the numbers without times, ids or TTLs. */
export type Need = 'requests' | 'numbers' | 'lean';

/** To parse a trace, and where to send it besides to any run on the same thread. */
export interface Parsing {
  numbersKeys: boolean;
  file?: FilePlan;
}

export type Origin =
  | ({ from: 'trace' } & Parsing)
  | { from: 'ring'; ring: SharedArrayBuffer; board: Board }
  | { from: 'memory'; chunks: Chunks; trailer: Trailer }
  | { from: 'file'; path: string };

export type Supply = Origin & { unit: KeyUnit; need: Need };

/** A task that only parses. Without a ring or a file, the pages go to memory. */
export interface ParseTask extends Parsing {
  trace: TraceSpec;
  unit: KeyUnit;
  need: Need;
  ring?: SharedArrayBuffer;
  board: Board;
}

function fileOutlet(plan: FilePlan, content: TraceContent): Outlet & { sink: FileSink } {
  return { sink: new FileSink(plan, () => content.progress), isLean: false };
}

/** Returns where the pages can now be read, if they were all kept. */
export function parse({ trace, unit, need, numbersKeys, file, ring, board }: ParseTask): Origin | undefined {
  const content = new ParsedTrace(trace, false, board);
  const isLean = need === 'lean';
  const onDisk = file && fileOutlet(file, content);
  const inMemory = (ring ?? file) ? undefined : { sink: new MemorySink(), isLean };
  const recorder = new Recorder(content, {
    unit,
    numbering: numbersKeys ? new KeyNumbering(unit) : undefined,
    needsNumbers: need !== 'requests' && ring !== undefined,
    // The file comes first, so that it is whole by the time that the run ends.
    outlets: [onDisk, inMemory, ring && { sink: new RingSink(ring), isLean }].flatMap(
      (outlet) => outlet ?? [],
    ),
  });
  try {
    recorder.drain();
  } catch (error) {
    if (!(error instanceof SupplyLost)) throw error;
  }
  const { trailer } = recorder;
  if (file && onDisk?.sink.isWhole) return { from: 'file', path: file.path };
  return trailer && inMemory?.sink.isWhole
    ? { from: 'memory', chunks: inMemory.sink.chunks, trailer }
    : undefined;
}

function trailerOfFile(path: string): Trailer {
  const source = new FileSource(path);
  try {
    return trailerIn(source.takeLast());
  } finally {
    source.close();
  }
}

/** A supply on the worker that uses it, for any number of passes and runs. Each method may throw `SupplyLost`. */
export class OpenSupply {
  /** Set if the runs are to use the numbers: by number, each key's hash, which is filled in before it is first used. */
  readonly keyHashes: Int32Array | undefined;
  private readonly trailer: Trailer | undefined;
  private readonly numbering: KeyNumbering | undefined;
  private hasBeenUsed = false;

  constructor(private readonly supply: Supply) {
    if (supply.from === 'file') this.trailer = trailerOfFile(supply.path);
    if (supply.from === 'memory') this.trailer = supply.trailer;
    if (supply.from === 'trace' && supply.numbersKeys) this.numbering = new KeyNumbering(supply.unit);
    const count = this.trailer ? this.trailer.numbered?.count : MAX_KEYS;
    if (supply.need !== 'requests' && count !== undefined)
      this.keyHashes = this.numbering?.hashes ?? new Int32Array(count + 1);
  }

  /** Whether another pass costs next to nothing. */
  get isAtHand(): boolean {
    return this.trailer !== undefined && this.keyHashes !== undefined;
  }

  /** Known without a pass, if the trace has been numbered in this unit. */
  footprintBytes(unit: KeyUnit): number | undefined {
    return unit === this.supply.unit ? this.trailer?.numbered?.footprintBytes : undefined;
  }

  /** For a pass of its own that needs the requests as they are. Undefined if parsing is the only way. */
  plainContent(traits: TraceTraits): TraceContent | undefined {
    const { supply, trailer } = this;
    if (supply.from !== 'file') return undefined;
    return new PagedTrace({
      traits,
      unit: supply.unit,
      trailer,
      isLean: false,
      open: () => this.openPages(),
    });
  }

  content(trace: TraceSpec & TraceTraits): TraceContent {
    const { supply, trailer, keyHashes, numbering } = this;
    const { hasTimes, hasAddresses, hasTtls } = trace;
    const { unit } = supply;
    if (supply.from !== 'trace') {
      const isLean = supply.need === 'lean' && keyHashes !== undefined;
      const open = (): SectionSource => this.openPages();
      return new PagedTrace({
        traits: { hasTimes, hasAddresses, hasTtls },
        unit,
        trailer,
        hashes: keyHashes,
        isLean,
        open,
      });
    }
    const content = new ParsedTrace(trace);
    const outlets = supply.file && !this.hasBeenUsed ? [fileOutlet(supply.file, content)] : [];
    this.hasBeenUsed = true;
    if (keyHashes === undefined && outlets.length === 0) return content;
    return new Recorder(content, { unit, numbering, needsNumbers: keyHashes !== undefined, outlets });
  }

  private openPages(): SectionSource {
    const { supply } = this;
    if (supply.from === 'file') return new FileSource(supply.path);
    if (supply.from === 'memory') return new MemorySource(supply.chunks);
    if (supply.from !== 'ring' || this.hasBeenUsed) throw new SupplyLost();
    this.hasBeenUsed = true;
    const helper = new PieceHelper(supply.board);
    return new RingSource(supply.ring, () => helper.scanOne());
  }
}
