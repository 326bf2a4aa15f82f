// A search's designs by cost and performance, with the line of those that no other beats in both.
import { dimensionOf, meanOf, type Report } from '../../../experiments/result';
import { type Search, signOfGoal } from '../../../notebook/resolve/search';
import { groupsOf, varyingFactors } from '../factors';
import { estimateOf } from '../intervals';
import { titleOfMetric } from '../metrics';
import type { Panel, Point } from '../model';
import type { Subject } from './subject';

/** Values that span more than this get a logarithmic axis. */
const WIDE_RANGE = 10;

export const isWide = (values: number[]): boolean =>
  Math.min(...values) > 0 && Math.max(...values) > WIDE_RANGE * Math.min(...values);

/** 1 if less of it is better, and -1 if more is. */
function signOf(metric: string, { goal, constraints }: Search, report: Report): number {
  if (metric === goal.metric) return signOfGoal(goal);
  const side = constraints.find((constraint) => constraint.metric === metric)?.side;
  if (side) return side === 'atMost' ? 1 : -1;
  return dimensionOf(report, metric) === 'time' || /price|cost|miss/i.test(metric) ? 1 : -1;
}

function frontierOf(points: Point[], xSign: number, ySign: number): Point[] {
  const front: Point[] = [];
  for (const point of points.toSorted((a, b) => xSign * (a.x - b.x) || ySign * (a.y - b.y)))
    if (front.length === 0 || ySign * (point.y - front[front.length - 1].y) < 0)
      front.push({ x: point.x, y: point.y, name: point.name });
  return front.sort((a, b) => a.x - b.x);
}

export function frontierPanel(
  { report, measure, runs, yAxis }: Subject,
  xMetric: string,
  search: Search,
): Panel {
  const yMetric = measure.metrics[0].name;
  const designs = groupsOf(runs, varyingFactors(report))
    .map(({ label, runs: own }) => ({
      ...own[0].search,
      point: {
        ...estimateOf(report, own, yMetric),
        x: meanOf(own, xMetric),
        y: meanOf(own, yMetric),
        name: label,
      },
    }))
    .filter(({ point }) => Number.isFinite(point.x + point.y));
  const points = designs.map(({ point }) => point);
  const where = (test: (design: (typeof designs)[number]) => boolean): Point[] =>
    designs
      .filter(test)
      .map(({ point }) => point)
      .sort((a, b) => a.x - b.x);
  return {
    type: 'scatter',
    x: {
      title: titleOfMetric(xMetric, report),
      kind: dimensionOf(report, xMetric),
      isLog: report.chart.logX ?? isWide(points.map(({ x }) => x)),
    },
    y: { ...yAxis, isLog: yAxis.isLog ?? isWide(points.map(({ y }) => y)) },
    rule: search.constraints.find(({ metric }) => metric === yMetric)?.bound,
    series: [
      { label: 'best', points: where(({ standing }) => standing === 'best') },
      { label: 'full run', points: where(({ standing, share }) => standing !== 'best' && share === 1) },
      { label: 'short run', points: where(({ share }) => share !== 1) },
      {
        label: 'frontier',
        points: frontierOf(points, signOf(xMetric, search, report), signOf(yMetric, search, report)),
        isGuide: true,
      },
    ].filter((series) => series.points.length > 0),
  };
}
