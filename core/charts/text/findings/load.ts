// How many clients it takes to get all that a stack can give.
import type { Report } from '../../../experiments/result';
import { alikeIn, factorsOf, type Finding, nameOfMetric, nameOfPoint, type Point, settingAt } from './points';
import { type Shape, shapeOf } from './shape';

const MOST_CURVES = 3;

export function loadFindings(report: Report, metric: string, points: Point[]): Finding[] {
  const factors = factorsOf(report);
  const clients = factors.find(({ path }) => path === 'workload.clients');
  if (clients === undefined || !/iops|bandwidth/i.test(metric)) return [];
  const others = factors.filter((factor) => factor !== clients);
  const curves = alikeIn(points, others);
  const shapes = curves.flatMap((curve) => shapeOf(curve, clients) ?? []);
  if (shapes.length === 0 || curves.length > MOST_CURVES) return [];
  const describe = ({ kind, from, at, last }: Shape, i: number): string => {
    const [earlier, count] = [from, at].map((point) => settingAt(point, clients));
    const course = {
      level: `stays near ${at.shown}`,
      stops: `levels off near ${last.shown} from ${count}`,
      gains: `still rises at ${count}, to ${at.shown}`,
      loses: `peaks at ${from.shown} with ${earlier} and falls to ${at.shown} with ${count}`,
    }[kind];
    const name = nameOfPoint(at, others);
    return `${i === 0 ? `the ${nameOfMetric(metric)}` : 'that'}${name && ` of ${name}`} ${course}`;
  };
  return [{ kind: 'load', text: `As clients are added, ${shapes.map(describe).join('; ')}.` }];
}
