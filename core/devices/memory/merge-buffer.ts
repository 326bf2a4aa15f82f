import { mix32 } from '../../engine/random';
import type { Piece } from './piece';

/** The lines that one DIMM was last given stores for. A new line takes the slot that its address picks. */
export class MergeBuffer {
  private readonly lines: Float64Array;

  constructor(
    sizeBytes: number,
    private readonly lineBytes: number,
  ) {
    this.lines = new Float64Array(Math.floor(sizeBytes / lineBytes)).fill(-1);
  }

  /** Whether the piece is part of one line that is still held. Its last line is held from now on. */
  merges(piece: Piece): boolean {
    const { lines, lineBytes } = this;
    if (lines.length === 0) return false;
    const line = Math.floor((piece.startBytes + piece.sizeBytes - 1) / lineBytes);
    // All unsigned, or V8 would take the remainder of floats, which is many times slower.
    const slot = ((mix32(line | 0) >>> 0) % (lines.length >>> 0)) >>> 0;
    const wasHeld = lines[slot] === line;
    lines[slot] = line;
    return wasHeld && piece.lineBytes === lineBytes && piece.sizeBytes < lineBytes;
  }
}
