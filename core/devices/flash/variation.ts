import { FLOAT_ZERO } from '../../engine/floats';
import type { Random } from '../../engine/random';

const STEPS = 2048;
const MASK = STEPS - 1;
/** The mean of a die's jitter and of firmware's, as shares of `variation`. */
const JITTER = { die: 0.15, firmware: 0.3 };

/** The mean of the exponential distribution within each of so many equally likely steps. They average exactly 1. */
function exponentialSteps(count: number): Float64Array {
  const beyond = (step: number): number => {
    const share = 1 - step / count;
    return share > 0 ? share * (1 - Math.log(share)) : 0;
  };
  return Float64Array.from({ length: count }, (_, step) => (beyond(step) - beyond(step + 1)) * count);
}

const EXPONENTIAL = exponentialSteps(STEPS);

/** Times that vary. Each leaves its mean as it is given, and is looked up, since a logarithm would cost more than the rest of a read. */
export class Variation {
  /** What the last draw gave, to multiply a time by. A returned fraction would be boxed. */
  factor = FLOAT_ZERO;
  private readonly pageFactors: Float64Array;
  private readonly dieJitter: number;
  private readonly firmwareJitter: number;

  constructor(
    variation: number,
    private readonly random: Random,
  ) {
    this.pageFactors = Float64Array.of(1 - variation, 1, 1 + variation);
    this.dieJitter = JITTER.die * variation;
    this.firmwareJitter = JITTER.firmware * variation;
  }

  /** A cell's three bits lie in three pages, which need different numbers of sensings. */
  drawPageRead(): void {
    const bits = this.random.int32();
    this.factor =
      this.pageFactors[((bits >>> 16) * 3) >>> 16] + this.dieJitter * (EXPONENTIAL[bits & MASK] - 1);
  }

  drawFirmware(): void {
    this.factor = 1 + this.firmwareJitter * (EXPONENTIAL[this.random.int32() & MASK] - 1);
  }

  /** The pulse under way must end, and then the die must put its state aside: two exponential stages. */
  drawSuspension(): void {
    const bits = this.random.int32();
    this.factor = (EXPONENTIAL[bits & MASK] + EXPONENTIAL[(bits >>> 16) & MASK]) / 2;
  }
}
