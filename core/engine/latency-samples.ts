import type { Layer } from './layer';
import type { Random } from './random';
import { Relay } from './relay';
import { Op, type Request } from './request';
import { NS_PER_SECOND, type Simulation } from './simulation';

const MAX_BUCKETS = 2000;

interface Sample {
  timeNs: number;
  latencyNs: number;
}

/** Of some consecutive requests: the slowest, and one at random. */
interface Bucket {
  slowest: Sample;
  typical: Sample;
}

/** Single requests' latencies over a run of any length, in fixed memory, with every stretch's spike kept. */
export class LatencySamples extends Relay {
  private buckets: Bucket[] = [];
  private perBucket = 1;
  private inLastBucket = 1;
  private readonly random: Random;

  constructor(simulation: Simulation, top: Layer) {
    super(simulation, top);
    this.random = simulation.random('latency samples');
  }

  /** When each completed and how long it took, in seconds. */
  result(): { time: number[]; latency: number[] } {
    const samples = [...new Set(this.buckets.flatMap(({ slowest, typical }) => [slowest, typical]))];
    samples.sort((a, b) => a.timeNs - b.timeNs);
    return {
      time: samples.map(({ timeNs }) => (timeNs - this.simulation.originNs) / NS_PER_SECOND),
      latency: samples.map(({ latencyNs }) => latencyNs / NS_PER_SECOND),
    };
  }

  protected enter(): void {
    // A request already knows when it was issued.
  }

  protected leave({ op, parent }: Request): void {
    if (op > Op.Write || this.simulation.isWarming) return;
    const timeNs = this.simulation.nowNs;
    const sample = { timeNs, latencyNs: timeNs - (parent as Request).issuedNs };
    if (this.inLastBucket === this.perBucket) {
      if (this.buckets.length === MAX_BUCKETS) this.halve();
      this.buckets.push({ slowest: sample, typical: sample });
      this.inLastBucket = 1;
    } else {
      this.absorb(this.buckets[this.buckets.length - 1], sample, sample, 1 / ++this.inLastBucket);
    }
  }

  private halve(): void {
    const { buckets } = this;
    for (let i = 0; i < buckets.length; i += 2)
      this.absorb(buckets[i], buckets[i + 1].slowest, buckets[i + 1].typical, 0.5);
    this.buckets = buckets.filter((_, i) => i % 2 === 0);
    this.perBucket *= 2;
  }

  private absorb(bucket: Bucket, slowest: Sample, typical: Sample, weight: number): void {
    if (slowest.latencyNs > bucket.slowest.latencyNs) bucket.slowest = slowest;
    if (this.random.chance(weight)) bucket.typical = typical;
  }
}
