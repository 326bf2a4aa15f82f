// Finds a sweep's best design without running all of it in full: best first, in stages of growing length.
import { groupBy } from '../engine/arrays';
import type { Span } from '../engine/measurement';
import { mean, sum } from '../engine/statistics';
import type { Plan } from '../notebook/plan';
import {
  type Constraint,
  MONTHLY_COST,
  MONTHLY_FIXED_COST,
  PRICES,
  rankOf,
  type Search,
  signOfGoal,
  type Target,
} from '../notebook/resolve/search';
import { type RunSpec, sizesItself } from '../notebook/run-spec';
import { hasFewSamples } from './percentiles';
import { meanOf, type Report, type Run, type RunResult, type Standing } from './result';
import { NOT_STEADY } from './steady/settling';

/** Short runs go this many designs at a time. It is fixed, so that the outcome does not depend on the workers. */
const DESIGNS_PER_ROUND = 4;
/** A run whose last third is this much better than its middle third had not settled. */
const IMPROVEMENT = 0.1;

/** One point of the sweep, with its repeats. */
interface Design {
  runs: number[];
  /** The last stage that it has run, or -1. */
  stage: number;
}

const shortened = (span: Span, share: number): Span =>
  'ns' in span ? { ns: span.ns * share } : { requests: Math.ceil(span.requests * share) };

export function atStage(spec: RunSpec, share: number): RunSpec {
  if (share === 1 || spec.length === undefined) return spec;
  const { warmup, length, precision } = spec;
  return {
    ...spec,
    warmup: shortened(warmup, share),
    length: shortened(length, share),
    ...(sizesItself(spec) && { effort: share }),
    ...(precision !== undefined && { precision: precision / Math.sqrt(share) }),
  };
}

/** With its warm-up. */
function requestsIn({ series: { time, iops }, metrics, warming }: RunResult, { warmup }: RunSpec): number {
  const before = warming?.requests ?? 0;
  if (time === undefined) return before + metrics.requests + ('requests' in warmup ? warmup.requests : 0);
  return before + Math.round(sum(iops.map((rate, i) => rate * (time[i] - (time[i - 1] ?? 0)))));
}

/** Whether a longer run may well do better: a cache is still filling, or latency or misses are still falling. */
function isWarming({ layers, series, start, warnings }: RunResult): boolean {
  if (start === 'steady') return warnings.some((warning) => warning.startsWith(NOT_STEADY));
  const isFalling = (values: number[] = []): boolean => {
    const third = Math.floor(values.length / 3);
    return mean(values.slice(2 * third)) < (1 - IMPROVEMENT) * mean(values.slice(third, 2 * third));
  };
  return (
    Object.values(layers).some(({ evictions, misses }) => evictions === 0 && misses > 0) ||
    isFalling(series.latencyMean) ||
    isFalling(series.hitRatio?.map((ratio) => 1 - ratio))
  );
}

/** What a design's repeats have of a goal or a constraint. NaN if one of them failed or lacks it. */
export function readTarget({ metric, setting }: Target, runs: Run[], { factors }: Report): number {
  if (setting === undefined) return meanOf(runs, metric);
  return runs.every(({ result }) => result) ? rankOf(setting, factors, runs[0].choices) : NaN;
}

/** By how much a value misses a bound, as a share of the smaller of the two. Zero or less if it meets it. */
export function excessOver({ side, bound }: Constraint, value: number): number {
  const [high, low] = side === 'atMost' ? [value, bound] : [bound, value];
  return high === low ? 0 : high / low - 1;
}

class Searcher {
  private readonly designs: Design[];
  private readonly lastStage: number;

  constructor(
    private readonly search: Search,
    private readonly report: Report,
  ) {
    const points = groupBy(report.runs.keys(), (index) => report.runs[index].choices.join());
    this.designs = [...points.values()].map((runs) => ({ runs, stage: -1 }));
    this.lastStage = search.stages.length - 1;
  }

  /** The designs to run one stage further. Empty when the search is over. */
  nextRound(): Design[] {
    const untried = this.designs.filter(({ stage }) => stage < 0);
    if (untried.length > 0) return untried;
    const { best } = this;
    const all = this.ranked().filter((design) => this.standingOf(design, best) === 'open');
    // While a design looks feasible, running a dearer one is likely to be wasted.
    const feasible = all.findIndex((design) => this.isExact(design) && this.meetsAll(design, 0));
    const open = feasible < 0 ? all : all.slice(0, feasible + 1);
    // A full run is dear, so only the leader gets one. Those close behind it get their next short run meanwhile.
    const isNext = (design: Design): boolean =>
      design.stage + 1 < this.lastStage && (this.isExact(design) || !this.isFarBehind(design, open[0]));
    return open.slice(0, DESIGNS_PER_ROUND).filter((design, place) => place === 0 || isNext(design));
  }

  /** Writes each design's standing into its runs. */
  publish(): void {
    const { best } = this;
    for (const design of this.designs.filter(({ stage }) => stage >= 0)) {
      const search = { standing: this.standingOf(design, best), share: this.search.stages[design.stage] };
      for (const index of design.runs) this.report.runs[index].search = search;
    }
  }

  private get best(): Design | undefined {
    return this.ranked().find((design) => design.stage === this.lastStage && this.meetsAll(design, 0));
  }

  /** Best first. Of equals, the earlier in the sweep. */
  private ranked(): Design[] {
    const scored = this.designs.map((design) => ({ design, cost: this.cost(design) }));
    return scored
      .filter(({ cost }) => Number.isFinite(cost))
      .sort((a, b) => a.cost - b.cost)
      .map(({ design }) => design);
  }

  private standingOf(design: Design, best: Design | undefined): Standing {
    const { constraints, margin } = this.search;
    const cost = this.cost(design);
    if (![cost, ...constraints.map((each) => this.read(design, each))].every(Number.isFinite))
      return 'unmeasured';
    if (design === best) return 'best';
    if (design.stage === this.lastStage) return this.meetsAll(design, 0) ? 'beaten' : 'infeasible';
    const runs = design.runs.map((index) => this.report.runs[index]);
    const mayImprove =
      runs.some(({ result }) => isWarming(result as RunResult)) ||
      [this.search.goal, ...constraints].some(({ metric }) => hasFewSamples(runs, metric));
    if (!mayImprove && !this.meetsAll(design, margin)) return 'infeasible';
    if (best === undefined) return 'open';
    const isBeaten = this.isExact(design)
      ? (cost - this.cost(best) || design.runs[0] - best.runs[0]) > 0
      : this.leastCost(design) > this.cost(best) || (!mayImprove && this.isFarBehind(design, best));
    return isBeaten ? 'beaten' : 'open';
  }

  /** A setting does not depend on the length of a run. Nor does a price, unless requests are charged for. */
  private isExact(design: Design): boolean {
    const { metric, setting } = this.search.goal;
    if (setting) return true;
    return (
      PRICES.includes(metric) &&
      (metric !== MONTHLY_COST || Number.isNaN(this.read(design, { metric: MONTHLY_FIXED_COST })))
    );
  }

  /** What no longer run can bring it under: a monthly cost is at least what it would be with no requests. */
  private leastCost(design: Design): number {
    const { metric, direction } = this.search.goal;
    return metric === MONTHLY_COST && direction === 'minimise'
      ? this.read(design, { metric: MONTHLY_FIXED_COST })
      : -Infinity;
  }

  private isFarBehind(design: Design, leader: Design): boolean {
    const [own, leaders] = [this.cost(design), this.cost(leader)];
    return own - leaders > this.search.margin * Math.min(Math.abs(own), Math.abs(leaders));
  }

  private meetsAll(design: Design, margin: number): boolean {
    return this.search.constraints.every(
      (each) => excessOver(each, this.read(design, each)) <= (each.setting ? 0 : margin),
    );
  }

  /** Lower is better. */
  private cost(design: Design): number {
    const { goal } = this.search;
    return this.read(design, goal) * signOfGoal(goal);
  }

  private read({ runs }: Design, target: Target): number {
    return readTarget(
      target,
      runs.map((index) => this.report.runs[index]),
      this.report,
    );
  }
}

/**
 * Fills in `report`, in which each run ends with the result of its longest stage. `runPart` runs a plain plan,
 * or gives undefined if it cannot. Returns whether the search came to its end.
 */
export async function runSearch(
  plan: Plan,
  search: Search,
  report: Report,
  runPart: (part: Plan) => Promise<Report | undefined>,
): Promise<boolean> {
  const searcher = new Searcher(search, report);
  report.simulatedRequests = 0;
  for (let round; (round = searcher.nextRound()).length > 0;) {
    const places = round.flatMap(({ runs }) => runs);
    const runs = round.flatMap(({ runs: own, stage }) =>
      own.map((index) => ({
        ...plan.runs[index],
        spec: atStage(plan.runs[index].spec, search.stages[stage + 1]),
      })),
    );
    const part = await runPart({ ...plan, search: undefined, runs });
    if (part?.status !== 'finished') return false;
    for (const design of round) design.stage++;
    for (const [i, { result, failure }] of part.runs.entries()) {
      Object.assign(report.runs[places[i]], { result, failure });
      if (result) report.simulatedRequests += requestsIn(result, runs[i].spec);
    }
    searcher.publish();
  }
  return true;
}
