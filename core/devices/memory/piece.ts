import { FLOAT_ZERO } from '../../engine/floats';

/** What a processor sends to a DIMM, or asks of it, at once. */
export const CACHE_LINE_BYTES = 64;

/** The part of a request that lies on one DIMM. Its figures travel in one reused object, since fractional arguments would be boxed. */
export class Piece {
  startBytes = FLOAT_ZERO;
  sizeBytes = 0;
  requestBytes = 0;
  /** Whether it starts somewhere new, rather than where its thread left off. */
  isJump = false;
  /** How much of its first line of the media lies before it. */
  skippedBytes = 0;
  /** Its size in whole lines of the media, and in whole cache lines. */
  lineBytes = 0;
  busBytes = 0;
  /** What its client has stored since its last fence, this piece included. */
  unfencedBytes = FLOAT_ZERO;
  /** What the media must do for it. */
  workNs = FLOAT_ZERO;
  /** For how long it holds its thread. */
  heldNs = FLOAT_ZERO;
  /** The same for loads whose results the thread does not wait for. */
  leastNs = FLOAT_ZERO;
  /** For how long after that its last stores are still on their way to the DIMM. */
  inTransitNs = FLOAT_ZERO;
}
