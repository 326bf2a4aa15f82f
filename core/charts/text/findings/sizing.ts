// What a sweep of a cache's size shows: where a larger one stops helping, or that it has yet to.
import { groupBy } from '../../../engine/arrays';
import type { Report } from '../../../experiments/result';
import { formatQuantity } from '../../../schema/units';
import { type IndexedFactor, isQuantity } from '../../figures/factors';
import { ownerOf } from '../../figures/metrics';
import { capitalised, inList } from '../../figures/wording';
import {
  alikeIn,
  factorsOf,
  type Finding,
  isAboutHits,
  nameOfPoint,
  nameOfMetric,
  type Point,
  settingAt,
} from './points';
import { amountOf, FLAT, type Shape, shapeOf } from './shape';

/** With fewer misses than this, there is little left for a larger cache to do. */
const FEW_MISSES = 0.01;
const MOST_CURVES = 6;
const MOST_SENTENCES = 2;

class Sweep {
  private readonly layer: string;

  constructor(
    private readonly factor: IndexedFactor,
    private readonly metric: string,
  ) {
    this.layer = ownerOf(factor.path);
  }

  /** A run's own hits are those of its top cache, and say nothing of a lower one. */
  hasCache(point: Point): boolean {
    const { hits, misses } = this.meters(point);
    const { metrics } = point.result;
    return isAboutHits(this.metric) ? hits === metrics.hits && misses === metrics.misses : hits !== undefined;
  }

  shapeOf(points: Point[]): Shape | undefined {
    return shapeOf(points, this.factor, (point) => this.holdsAll(point));
  }

  /** Curves with the same key can share a sentence. */
  keyOf({ kind, from, at, last }: Shape): string {
    return [
      kind,
      amountOf(from, this.factor),
      amountOf(at, this.factor),
      this.holdsAll(at),
      this.holdsAll(last),
    ].join();
  }

  describe(shapes: Shape[]): string {
    const [{ kind, from, at, last }] = shapes;
    const [small, size, largest] = [from, at, last].map((point) => settingAt(point, this.factor));
    const values = (end: 'from' | 'at'): string => {
      const sorted = shapes.map((shape) => shape[end]).sort((a, b) => a.value - b.value);
      return [...new Set([sorted[0].shown, sorted[sorted.length - 1].shown])].join(' to ');
    };
    const [metric, flat] = [nameOfMetric(this.metric), formatQuantity(FLAT, 'share')];
    const cache = this.layer === 'cache' ? 'cache' : `\`${this.layer}\``;
    const before = from.isOverloaded ? `${small} cannot keep up` : `it is ${values('from')} at ${small}`;
    const change = `the ${metric} is ${values('at')} at ${size}, while ${before}`;
    if (kind === 'loses') return `a larger ${cache} makes things worse: ${change}.`;
    if (kind === 'gains')
      return `a larger ${cache} still helps where the sweep ends: ${change}. Try larger sizes to find where it stops.`;
    const left = this.missesLeft(shapes.map((shape) => shape.last));
    if (kind === 'level')
      return `from ${small} to ${size}, a larger ${cache} changes the ${metric} by under ${flat}.${left}`;
    const why = this.holdsAll(at)
      ? 'it has room for all that is used'
      : `up to ${largest} it gains under ${flat} more`;
    return `a larger ${cache} stops helping past ${size}, where the ${metric} is ${values('at')}: ${why}.${left}`;
  }

  /** What the misses at the largest size are, or why there are none. */
  private missesLeft(lasts: Point[]): string {
    const [last] = lasts;
    const { start, traces } = last.result;
    const missRatio = Math.min(...lasts.map((point) => 1 - this.meters(point).hitRatio));
    const [size, share] = [settingAt(last, this.factor), formatQuantity(missRatio, 'share')];
    if (!this.holdsAll(last))
      return missRatio < FEW_MISSES
        ? ''
        : ` At ${size}, ${share} of lookups still miss, so a far larger one may help again.`;
    const losesData = this.meters(last).expirations > 0 || traces.some(({ deletes }) => deletes > 0);
    if (traces.length === 0 || start === 'steady' || missRatio === 0 || losesData) return '';
    return ` The ${share} of lookups that miss even at ${size} are cold misses, of data that it had yet to hold.`;
  }

  private holdsAll(point: Point): boolean {
    const { hits, misses, evictions } = this.meters(point);
    return misses === 0 || (evictions === 0 && hits > 0);
  }

  private meters({ result }: Point): Record<string, number> {
    return result.layers[this.layer] ?? {};
  }
}

export function sizingFindings(report: Report, metric: string, points: Point[]): Finding[] {
  const factors = factorsOf(report);
  const isCacheSize = (factor: IndexedFactor): boolean =>
    factor.path.endsWith('.size') &&
    isQuantity(factor) &&
    points.some((point) => new Sweep(factor, metric).hasCache(point));
  const [size, another] = factors.filter(isCacheSize);
  if (size === undefined || another) return [];
  const sweep = new Sweep(size, metric);
  const cached = points.filter((point) => sweep.hasCache(point));
  const others = factors.filter((factor) => factor !== size && alikeIn(cached, [factor]).length > 1);
  const curves = alikeIn(cached, others);
  const shapes = curves.flatMap((curve) => sweep.shapeOf(curve) ?? []);
  const groups = [...groupBy(shapes, (shape) => sweep.keyOf(shape)).values()];
  if (groups.length > MOST_SENTENCES || (groups[0]?.length !== curves.length && curves.length > MOST_CURVES))
    return [];
  return groups.map((group) => {
    const whose = inList(group.map(({ at }) => nameOfPoint(at, others)));
    const text = (group.length < curves.length ? `with ${whose}, ` : '') + sweep.describe(group);
    return { kind: 'cache size', text: capitalised(text) };
  });
}
