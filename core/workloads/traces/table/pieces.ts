// Lets other threads scan pieces of a plain text file ahead of its reader. They meet on a board in shared memory.
// A piece is the lines that start in one stretch of the file. The reader scans any that nobody else has claimed.
import { closeSync, openSync, readSync } from 'node:fs';
import { Byte, MAX_LINE_BYTES } from '../lines';
import { scanRows } from './row-scanner';
import { PIECE_BYTES, ROWS_BYTES, type ScannedRows, scannedRows, type ScanPlan } from './scanned-rows';

const SLOTS = 12;
const PLAN_BYTES = 2 ** 15;
/** A helper that takes longer over a piece has died, or would be no help. */
const PATIENCE_MS = 2000;
const NAP_MS = 1;

const enum Control {
  /** 0 until the plan has been posted, and -1 once no more help is wanted. */
  PlanBytes,
  /** The piece that the reader is in. */
  Current,
  Slots,
}

/** For each slot: the latest piece that was claimed for it and that was finished in it, and the latter's extent. */
const enum Slot {
  Claimed,
  Finished,
  Start,
  Rows,
  Stride,
}

const CONTROL_BYTES = 1024;

export type Board = SharedArrayBuffer;

/** Some scanned lines, and the place in the text where the first starts. */
export interface Piece {
  rows: ScannedRows;
  count: number;
  start: number;
}

export const newBoard = (): Board => new SharedArrayBuffer(CONTROL_BYTES + PLAN_BYTES + SLOTS * ROWS_BYTES);

export function closeBoard(board: Board): void {
  Atomics.store(new Int32Array(board), Control.PlanBytes, -1);
}

const slotOf = (piece: number): number => Control.Slots + (piece % SLOTS) * Slot.Stride;

class BoardUser {
  protected readonly control: Int32Array;
  protected readonly planBytes: Buffer;
  protected readonly slots: ScannedRows[];

  constructor(protected readonly board: Board) {
    this.control = new Int32Array(board, 0, CONTROL_BYTES / 4);
    this.planBytes = Buffer.from(board, CONTROL_BYTES, PLAN_BYTES);
    this.slots = Array.from({ length: SLOTS }, (_, slot) =>
      scannedRows(board, CONTROL_BYTES + PLAN_BYTES + slot * ROWS_BYTES),
    );
  }

  protected get isClosed(): boolean {
    return Atomics.load(this.control, Control.PlanBytes) < 0;
  }

  protected claim(piece: number): boolean {
    const at = slotOf(piece) + Slot.Claimed;
    const former = Atomics.load(this.control, at);
    return former < piece && Atomics.compareExchange(this.control, at, former, piece) === former;
  }
}

interface Posted {
  path: string;
  /** Places count from here, past any byte-order mark. */
  markBytes: number;
  plan: ScanPlan;
}

/** The reader's side. It must ask for each piece in turn. */
export class PieceTaker extends BoardUser {
  private current = 0;

  constructor(
    board: Board,
    private readonly file: Omit<Posted, 'plan'>,
  ) {
    super(board);
  }

  /** `place` is where the reader is. */
  post(plan: ScanPlan, place: number): void {
    const json = Buffer.from(JSON.stringify({ ...this.file, plan }));
    Atomics.store(this.control, Control.Current, (this.current = Math.floor(place / PIECE_BYTES)));
    const length = json.length <= PLAN_BYTES ? json.copy(this.planBytes) : -1;
    Atomics.compareExchange(this.control, Control.PlanBytes, 0, length);
  }

  /** The piece that starts with the line at `place`, if another thread has scanned it. It is valid until the next call. */
  take(place: number): Piece | undefined {
    const { control } = this;
    const piece = Math.floor(place / PIECE_BYTES);
    if (piece === this.current || this.isClosed) return undefined;
    Atomics.store(control, Control.Current, (this.current = piece));
    if (this.claim(piece)) return undefined;
    const at = slotOf(piece);
    for (let finished; (finished = Atomics.load(control, at + Slot.Finished)) !== piece;) {
      if (Atomics.wait(control, at + Slot.Finished, finished, PATIENCE_MS) !== 'timed-out') continue;
      closeBoard(this.board);
      return undefined;
    }
    const start = piece * PIECE_BYTES - 1 + control[at + Slot.Start];
    const count = control[at + Slot.Rows];
    return start === place && count > 0 ? { rows: this.slots[piece % SLOTS], count, start } : undefined;
  }
}

/** Another thread's side. */
export class PieceHelper extends BoardUser {
  private posted: Posted | undefined;
  private readonly bytes = new Uint8Array(PIECE_BYTES + MAX_LINE_BYTES);
  /** The first piece that is past the end of the file, or could not be read. */
  private end = Infinity;

  /** False if there is none to scan just now. It takes the furthest, so that the reader seldom waits for one. */
  scanOne(): boolean {
    const length = Atomics.load(this.control, Control.PlanBytes);
    if (length <= 0) return false;
    const current = Atomics.load(this.control, Control.Current);
    for (let piece = Math.min(this.end, current + SLOTS) - 1; piece > current + 1; piece--) {
      if (!this.claim(piece)) continue;
      const at = slotOf(piece);
      this.control[at + Slot.Rows] = this.scan(piece, length);
      Atomics.store(this.control, at + Slot.Finished, piece);
      Atomics.notify(this.control, at + Slot.Finished);
      return true;
    }
    return false;
  }

  helpToTheEnd(): void {
    while (!this.isClosed)
      if (!this.scanOne()) Atomics.wait(this.control, Control.Current, this.control[Control.Current], NAP_MS);
  }

  private scan(piece: number, planLength: number): number {
    const { path, markBytes, plan } = (this.posted ??= JSON.parse(
      this.planBytes.toString('utf8', 0, planLength),
    ) as Posted);
    const { bytes } = this;
    // From a byte early, to tell whether a line starts just where the piece does.
    const text = bytes.subarray(0, readPart(path, bytes, markBytes + piece * PIECE_BYTES - 1));
    if (text.length === 0) this.end = piece;
    const start = (this.control[slotOf(piece) + Slot.Start] = text.indexOf(Byte.LineFeed) + 1);
    const end = Math.min(PIECE_BYTES + 1, text.lastIndexOf(Byte.LineFeed) + 1);
    return scanRows(plan, text.subarray(start), end - start, this.slots[piece % SLOTS]);
  }
}

/** A fault is the reader's to find and report. */
function readPart(path: string, into: Uint8Array, position: number): number {
  let descriptor: number | undefined;
  try {
    return readSync((descriptor = openSync(path, 'r')), into, 0, into.length, position);
  } catch {
    return 0;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
