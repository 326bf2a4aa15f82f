// What a report shows, in a few sentences. Where the runs do not bear a sentence out, there is none.
import { type Report, resultsOf, type Run } from '../../../experiments/result';
import { plural } from '../../../schema/units';
import { defaultMetrics, xOf } from '../../figures/metrics';
import { loadFindings } from './load';
import { byCost, costFunctionOf, type Finding, gainOf, hasCache, type Point, pointsOf } from './points';
import { Ranking } from './ranking';
import { FLAT } from './shape';
import { sizingFindings } from './sizing';
import { profileFindings } from './working-set';
import { worthFindings } from './worth';

export type { Finding } from './points';

const MOST_METRICS = 2;
const MOST_FINDINGS = 3;

/** A search and a check give their own answers, a `chart` definition repeats an experiment, and a crash run is not about speed. */
function wantsFindings({ status, search, checks, chart, mode, runs }: Report): boolean {
  const isOpenQuestion = !search && checks.length === 0 && !chart.from && mode !== 'crash';
  return status === 'finished' && isOpenQuestion && runs.every(({ result }) => result);
}

/** Those of the chart's metrics that are better one way than the other. */
function judgedMetrics(report: Report): string[] {
  const { chart, mode, runs } = report;
  if (xOf(report) === 'latency') return ['latencyP99', 'latencyMean'];
  if (chart.y || mode !== 'timed') return defaultMetrics(report).flat().filter(costFunctionOf);
  // What is best for all the tenants together may starve one of them.
  const hasTenants = runs.some(
    ({ result }) => result && !result.jobs && Object.keys(result.tenants).length > 1,
  );
  return hasTenants ? [] : ['bandwidth', 'latencyMean'];
}

/** Jobs that follow one another are judged one by one, as if each were a workload. */
function byJob(report: Report): Report {
  const names = Object.keys(report.runs[0].result?.jobs ?? {});
  const runs = report.runs.flatMap(({ result, ...run }) =>
    names.map((name, i): Run => {
      const metrics = result?.jobs?.[name];
      return {
        ...run,
        choices: [...run.choices, i],
        result: metrics && { ...result, metrics, intervals: undefined },
      };
    }),
  );
  return {
    ...report,
    runs,
    factors: [...report.factors, { path: 'workload.job', settings: names.map((label) => ({ label })) }],
  };
}

function varies(points: Point[]): boolean {
  const sorted = points.toSorted(byCost);
  return sorted.length > 1 && gainOf(sorted[0], sorted[sorted.length - 1]) >= FLAT;
}

/** What the numbers of a replay leave out. A steady start goes through a trace twice, which turns its first uses into hits. */
function withCaveats(report: Report, findings: Finding[]): Finding[] {
  const replays = resultsOf(report).filter(({ traces }) => traces.length > 0);
  const [cut] = report.factors.find(({ path }) => path === 'workload.stopAfter')?.settings ?? [];
  const isCut = replays.length > 0 && replays.every(({ metrics }) => metrics.requests === cut?.value);
  const isSeen = replays.some((result) => result.start === 'steady' && hasCache(result));
  const caveats =
    (isCut ? ` Only the first ${plural(replays[0].metrics.requests, 'request')} were replayed.` : '') +
    (isSeen ? ' The cache has seen the trace once before, so cold misses are left out.' : '');
  return findings.map(({ kind, text }, i) => ({
    kind,
    text: i === findings.length - 1 ? text + caveats : text,
  }));
}

export function findingsOf(whole: Report): Finding[] {
  const result = whole.runs.at(0)?.result;
  if (result === undefined || !wantsFindings(whole)) return [];
  if (result.profile) return profileFindings(result, result.profile);
  // The averages of a run that is watched over time hide what it is watched for.
  const report = xOf(whole) === 'time' ? byJob(whole) : whole;
  const all = judgedMetrics(whole).map((metric) => ({ metric, points: pointsOf(report, metric) }));
  // At a given rate every stack has the same bandwidth, and latency tells them apart.
  const telling = all.filter(({ points }) => varies(points));
  const isAsked = whole.chart.y !== undefined || xOf(whole) === 'latency';
  const judged = (telling.length > 0 ? telling : all).slice(
    0,
    isAsked && telling.length > 0 ? MOST_METRICS : 1,
  );
  if (judged.length === 0) return [];
  const [main, other] = judged.map(({ metric, points }) => new Ranking(report, metric, points));
  // A second metric is news only if it has another winner.
  const isNews = judged.length > 1 && other.winners.some((name) => !main.winners.includes(name));
  const [{ metric: first, points: own }] = judged;
  const curves = [sizingFindings, loadFindings]
    .flatMap((find) => find(report, first, own))
    .slice(0, MOST_FINDINGS - 1);
  const ofCache = judged.flatMap(({ metric, points }) => worthFindings(report, metric, points));
  const harm = ofCache.find(({ kind }) => kind === 'cache harms');
  const worth = harm ? [harm] : ofCache.slice(0, 1);
  const best = [...main.findings(), ...(isNews ? other.findings() : [])];
  const room = MOST_FINDINGS - curves.length - worth.length;
  return withCaveats(whole, [...curves, ...best.slice(0, room), ...worth]);
}
