import { FLOAT_ZERO } from '../../engine/floats';
import { NS_PER_SECOND, type Simulation } from '../../engine/simulation';
import { Dimm } from './dimm';
import type { MemoryOptions } from './options';

const POOLED_BELOW_BYTES = 1024;
const POOLED_PIECE_BYTES = 16_384;

/** The interleaved DIMMs. Those that are interleaved finely are all used by every request, so they act as one. */
export class DimmSet {
  readonly members: Dimm[];
  /** How many real DIMMs each member stands for. */
  readonly width: number;
  /** How much lies on one member before the next. */
  readonly pieceBytes: number;
  readonly readNsPerByte: number;
  readonly writeNsPerByte: number;
  /** All that the media has read and written. */
  mediaBytes = FLOAT_ZERO;

  constructor(settings: MemoryOptions, simulation: Simulation) {
    const isPooled = settings.interleave < POOLED_BELOW_BYTES;
    this.width = isPooled ? settings.dimms : 1;
    this.members = Array.from({ length: settings.dimms / this.width }, () => new Dimm(settings, simulation));
    this.pieceBytes = isPooled ? POOLED_PIECE_BYTES : settings.interleave;
    this.readNsPerByte = NS_PER_SECOND / (settings.bandwidth.read * this.width);
    this.writeNsPerByte = NS_PER_SECOND / (settings.bandwidth.write * this.width);
  }

  /** The time that an average member has worked up to `nowNs`. */
  busyNs(nowNs: number): number {
    let sumNs = 0;
    for (const dimm of this.members) sumNs += dimm.busyNs(nowNs);
    return sumNs / this.members.length;
  }
}
