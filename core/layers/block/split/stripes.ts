import { hashKey } from '../../../engine/key-table';

/** A share is a whole number of these parts, so that the arithmetic is exact and can be reversed. */
const PARTS = 10_000;

/** Deals stripes to two sides as evenly as a share allows. Those on the fast side are packed together. */
export class Stripes {
  private readonly parts: number;

  constructor(share: number) {
    this.parts = Math.round(share * PARTS);
  }

  isFast(file: number, stripe: number): boolean {
    return this.fastBefore(file, stripe + 1) > this.fastBefore(file, stripe);
  }

  /** How many of a file's earlier stripes are on the fast side, which is this one's place there. */
  fastBefore(file: number, stripe: number): number {
    return Math.floor((stripe * this.parts + phaseOf(file)) / PARTS);
  }

  /** The stripe that lies at a place on the fast side. */
  stripeAt(file: number, place: number): number {
    return Math.ceil(((place + 1) * PARTS - phaseOf(file)) / this.parts) - 1;
  }
}

/** Each file starts elsewhere in the deal, so that small files are shared out too. */
function phaseOf(file: number): number {
  return ((hashKey(file, 0, 0) >>> 16) * PARTS) >>> 16;
}
