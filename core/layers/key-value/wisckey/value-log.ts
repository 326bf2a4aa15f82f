import { deliver } from '../../../engine/contents/carry';
import { Data } from '../../../engine/contents/data';
import { Image } from '../../../engine/contents/image';
import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request, RequestQueue } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { LOG_FILE, type WisckeyOptions } from './options';

/** The lengths of a record's key and value. */
const LENGTHS_BYTES = 8;

export const headerBytesOf = ({ keySize }: WisckeyOptions): number => LENGTHS_BYTES + keySize;

/** The key is where the value belongs. `checksum` stands for one over the value, and is null for a deletion. */
interface Header {
  file: number;
  offsetBytes: number;
  sizeBytes: number;
  checksum: Data | null;
}

/** Records are appended in memory, and written out in order, one write at a time. It is the write-ahead log too. */
export class ValueLog implements Continuation {
  headBytes = 0;
  writtenBytes = 0;
  private isWriting = false;
  /** Whose record is the latest. It answers for the next write, so each tenant does for its share of the bytes. */
  private tenant = 0;
  /** Flushes that the write under way covers, and those that need another. */
  private covered = new RequestQueue();
  private uncovered = new RequestQueue();
  /** In `mode: crash`, the log as memory has it. */
  private readonly contents = new Image();
  private readonly onFlushed: Continuation = { resume: (io) => this.flushed(io) };

  /** `onRoom` is called when a write has emptied some of the buffer. */
  constructor(
    private readonly options: WisckeyOptions,
    private readonly simulation: Simulation,
    private readonly below: Layer,
    private readonly onRoom: () => void,
  ) {}

  /** One buffer fills while another is written. */
  get isFull(): boolean {
    return this.headBytes - this.writtenBytes >= 2 * this.options.logBuffer;
  }

  /** Adds a put or a deletion at `headBytes`. */
  append(request: Request): void {
    const headerBytes = headerBytesOf(this.options);
    if (this.simulation.carriesData) {
      const { op, file, offsetBytes, sizeBytes, data } = request;
      const checksum = op === Op.Delete ? null : (data ?? Data.version(null, sizeBytes));
      const header = Data.record({ file, offsetBytes, sizeBytes, checksum } satisfies Header, headerBytes);
      this.contents.write(LOG_FILE, this.headBytes, checksum ? Data.concat(header, checksum) : header);
    }
    this.tenant = request.tenant;
    this.headBytes += headerBytes + (request.op === Op.Delete ? 0 : request.sizeBytes);
    this.writeIfDue();
  }

  /** Serves a get from a value that is not yet written out. */
  readBuffered(get: Request, valueAtBytes: number, sizeBytes: number): void {
    deliver(get, get.offsetBytes, this.contents.read(LOG_FILE, valueAtBytes, sizeBytes));
  }

  flush(request: Request): void {
    if (this.headBytes === this.writtenBytes) return this.flushBelow(request);
    this.uncovered.push(request);
    this.writeIfDue();
  }

  resume(write: Request): void {
    this.writtenBytes += write.sizeBytes;
    this.simulation.requests.release(write);
    this.isWriting = false;
    this.flushAll(this.covered);
    if (this.headBytes === this.writtenBytes) this.flushAll(this.uncovered);
    this.writeIfDue();
    this.onRoom();
  }

  private writeIfDue(): void {
    const sizeBytes = (this.headBytes - this.writtenBytes) | 0;
    if (this.isWriting || (sizeBytes < this.options.logBuffer && this.uncovered.first === null)) return;
    const emptied = this.covered;
    this.covered = this.uncovered;
    this.uncovered = emptied;
    this.isWriting = true;
    const write = this.simulation.requests.background(this, Op.Write, LOG_FILE, this.tenant);
    write.offsetBytes = this.writtenBytes;
    write.sizeBytes = sizeBytes;
    if (this.simulation.carriesData) write.data = this.contents.read(LOG_FILE, this.writtenBytes, sizeBytes);
    this.below.submit(write);
  }

  private flushAll(flushes: RequestQueue): void {
    for (let flush; (flush = flushes.shift());) this.flushBelow(flush);
  }

  private flushBelow(request: Request): void {
    const io = this.simulation.requests.child(request, this.onFlushed);
    io.file = LOG_FILE;
    io.isObject = false;
    this.below.submit(io);
  }

  private flushed(io: Request): void {
    const request = io.parent as Request;
    this.simulation.requests.release(io);
    request.complete();
  }
}

function isIntact({ pieces }: Data, checksum: Data): boolean {
  return checksum.pieces.every(
    ({ origin, fromBytes, sizeBytes }, i) =>
      pieces[i]?.origin === origin &&
      pieces[i].sizeBytes === sizeBytes &&
      (!origin || pieces[i].fromBytes === fromBytes),
  );
}

/** Every record has its key, so the log alone gives the store back. It ends at the first that is damaged. */
export function replayLog(options: WisckeyOptions, below: Image): Image {
  const headerBytes = headerBytesOf(options);
  const store = new Image();
  for (let at = 0, header; (header = below.recordAt<Header>(LOG_FILE, at, headerBytes));) {
    const { file, offsetBytes, sizeBytes, checksum } = header;
    const value = checksum && below.read(LOG_FILE, at + headerBytes, sizeBytes);
    if (value && checksum && !isIntact(value, checksum)) break;
    store.write(file, offsetBytes, value ?? Data.blank(sizeBytes));
    at += headerBytes + (value?.sizeBytes ?? 0);
  }
  return store;
}
