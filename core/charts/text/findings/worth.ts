// Whether a stack does better with a cache than without.
import type { Report } from '../../../experiments/result';
import {
  alikeIn,
  factorsOf,
  type Finding,
  gainOf,
  isAboutHits,
  isAhead,
  nameOfMetric,
  nameOfPoint,
  type Point,
} from './points';

export function worthFindings(report: Report, metric: string, points: Point[]): Finding[] {
  // Hits are those of the top cache, which is not the same one in the two stacks.
  if (isAboutHits(metric)) return [];
  const factors = factorsOf(report);
  const hierarchy = factors.filter(({ path }) => path === 'hierarchy');
  const others = factors.filter((factor) => !hierarchy.includes(factor));
  const isPair = ({ run: own }: Point, { run: other }: Point): boolean =>
    (report.cachePairs ?? []).some(
      ({ cached, plain }) => cached === own.hierarchy && plain === other.hierarchy,
    );
  const pairs = alikeIn(points, others).flatMap((own) =>
    own.flatMap((cached) => own.filter((plain) => isPair(cached, plain)).map((plain) => ({ cached, plain }))),
  );
  const harmed = pairs.filter(({ cached, plain }) => isAhead(plain, cached));
  const [pair] =
    harmed.length > 0 ? harmed.sort((a, b) => gainOf(b.plain, b.cached) - gainOf(a.plain, a.cached)) : pairs;
  if (pair === undefined) return [];
  const { cached, plain } = pair;
  const [own, bare] = [nameOfPoint(cached, factors), nameOfPoint(plain, hierarchy)];
  const [served, swamped] = cached.isOverloaded ? [bare, own] : [own, bare];
  const how =
    cached.isOverloaded || plain.isOverloaded
      ? `${served} keeps up with the requests, and ${swamped} does not`
      : `the ${nameOfMetric(metric)} is ${cached.shown} for ${own}, against ${plain.shown} for ${bare}`;
  if (harmed.length === 0) {
    // That a cache helps is news only where a third stack takes the sentence on the best.
    const isNews =
      pairs.length === 1 && isAhead(cached, plain) && points.some((other) => other.cost < cached.cost);
    return isNews ? [{ kind: 'cache helps', text: `The cache helps: ${how}.` }] : [];
  }
  const extent =
    harmed.length === pairs.length ? 'in every case' : `in ${harmed.length} of ${pairs.length} cases`;
  const more = pairs.length === 1 ? ':' : ` ${extent}${harmed.length > 1 ? '. At worst,' : ':'}`;
  return [{ kind: 'cache harms', text: `The cache makes things worse${more} ${how}.` }];
}
