import { foldMembers } from '../devices/array/names';
import { Simulation } from '../engine/simulation';
import { Future } from '../eviction/future';
import { NotOnePass } from '../layers/block/cache/lru-sweep';
import { needsFuture, understandingOf } from '../layers/levels';
import { layerKinds } from '../layers/registry';
import { blamePlugin } from '../notebook/plugins/modules';
import { withPluginsOf } from '../notebook/plugins/plugins';
import { type RunSpec, sizesItself } from '../notebook/run-spec';
import { goesOnAlike } from '../workloads/long-use';
import { SupplyLost } from '../workloads/traces/kept/sections';
import { OpenSupply, type Supply } from '../workloads/traces/kept/supply';
import { Workload } from '../workloads/workload';
import { absenceWarnings } from './absent-tenants';
import { runCrash } from './crash/run-crash';
import { Forecast } from './forecast';
import type { RunResult } from './result';
import type { Measured, RunContext } from './run-context';
import { runHits, suitsOnePass } from './run-hits';
import { runProfile } from './run-profile';
import { runTimed } from './run-timed';
import { shortTraceWarnings } from './short-traces';
import { withSlowdowns } from './stand-alone';
import { miniatureOf } from './steady/miniature';

/** `notice` is what the user should hear at once, and not only with the result. */
type OnProgress = (share: number, notice?: string) => void;

/** A run of unknown length is rehearsed for this many times as long, and again if it still comes this near the end. */
const LOOK_AHEAD = { first: 3, most: 27, nearEnd: 0.7 };

/** LRU's one pass for all sizes takes about as long as this many runs on numbered keys. */
const RUNS_PER_ONE_PASS = 3;

/** Makes the workload afresh, and goes through it once. */
function pass(
  given: RunSpec,
  futures: Map<string, Future>,
  onProgress: OnProgress,
  measure: (context: RunContext) => Measured[],
  { supply, lookAhead }: { supply?: OpenSupply; lookAhead?: number },
): RunResult[] {
  const miniature = given.start === 'steady' ? miniatureOf(given) : undefined;
  const spec = miniature?.spec ?? given;
  const simulation = new Simulation(spec.seed, miniature?.scale);
  simulation.isWarming = miniature !== undefined;
  const forecast = new Forecast(spec, (notice) => onProgress(0, notice));
  const stacks = [simulation.meters];
  if (miniature) forecast.expect(miniature.entries);
  const top = spec.mode === 'hits' ? {} : understandingOf(spec.hierarchy.layers);
  const workload = new Workload(spec.workload, simulation, spec.asObjects, supply, top);
  try {
    const measured = measure({
      spec,
      simulation,
      workload,
      futures,
      miniature,
      stacks,
      lookAhead,
      onProgress(own) {
        const share = Math.max(own ?? 0, workload.progress);
        forecast.update(stacks, share);
        onProgress(share);
      },
    });
    return measured.map((result) => ({
      ...result,
      ...(spec.mode !== 'profile' && { start: spec.start ?? 'cold' }),
      ...(result.notes && { notes: foldMembers(result.notes) }),
      traces: workload.traceSummaries(),
      warnings: [
        ...foldMembers(result.warnings),
        ...(miniature?.warnings ?? []),
        ...workload.warnings(),
        ...shortTraceWarnings(spec, workload, result),
        ...absenceWarnings(spec, workload, result),
      ],
    }));
  } finally {
    workload.close();
  }
}

const RUNNERS = { timed: runTimed, crash: runCrash, profile: runProfile };

function measureAll(specs: RunSpec[], context: RunContext): Measured[] {
  const { mode } = context.spec;
  // A miniature is run by itself, and from its own spec.
  return mode === 'hits'
    ? runHits(specs.length > 1 ? specs : [context.spec], context, false)
    : [RUNNERS[mode](context)];
}

/** Rehearses the run for each layer that needs its future, from the top down, since what reaches a layer depends on those above it. */
function runForeseeing(
  specs: RunSpec[],
  onProgress: OnProgress,
  times: number,
  supply?: OpenSupply,
): RunResult[] {
  const [first] = specs;
  const futures = new Map<string, Future>();
  const isOpenEnded = sizesItself(first) && goesOnAlike(first.workload);
  for (const { kind, name, options } of first.hierarchy.layers) {
    if (!layerKinds.get(kind).needsFuture?.(options)) continue;
    const future = new Future(first.mode === 'hits');
    pass(
      first,
      futures.set(name, future),
      (_, notice) => onProgress(0, notice),
      (context) => measureAll([first], context),
      { supply, lookAhead: isOpenEnded ? times : undefined },
    );
    future.isRecorded = true;
  }
  const results = pass(first, futures, onProgress, (context) => measureAll(specs, context), { supply });
  if (!isOpenEnded || [...futures.values()].every(({ usedShare }) => usedShare < LOOK_AHEAD.nearEnd))
    return results;
  if (times < LOOK_AHEAD.most) return runForeseeing(specs, onProgress, times * LOOK_AHEAD.first, supply);
  const warning =
    'the run outlasted its rehearsal, so the policy lacked the future that it needs; set `start: cold` and give a length';
  return results.map((result) => ({ ...result, warnings: [...result.warnings, warning] }));
}

function runGroup(
  specs: RunSpec[],
  onProgress: OnProgress = () => undefined,
  supply?: OpenSupply,
): RunResult[] {
  const [first] = specs;
  const isOneByOne = supply?.isAtHand === true && specs.length > 1;
  if (specs.length > (isOneByOne ? RUNS_PER_ONE_PASS : 1) && specs.every(suitsOnePass)) {
    try {
      return pass(first, new Map(), onProgress, (context) => runHits(specs, context, true), { supply });
    } catch (error) {
      if (!(error instanceof NotOnePass)) throw error;
    }
  }
  // Each cache then has the processor's own to itself. Those that need the future share one rehearsal instead.
  if (isOneByOne && !needsFuture(first.hierarchy.layers))
    return specs.flatMap((spec, i) =>
      runGroup([spec], (share, notice) => onProgress((i + share) / specs.length, notice), supply),
    );
  const results = runForeseeing(specs, onProgress, LOOK_AHEAD.first, supply);
  return first.standAlone ? [withSlowdowns(first, results[0], (alone) => runGroup([alone])[0])] : results;
}

/**
 * Runs a group from `groupRuns` to its end on this thread. Each result depends on its own spec and
 * that spec's files alone: a `supply` only saves time. It throws `SupplyLost` if that fails it.
 */
export function simulateGroup(specs: RunSpec[], onProgress?: OnProgress, supply?: Supply): RunResult[] {
  const [{ hierarchy }] = specs;
  try {
    return withPluginsOf(hierarchy, () => runGroup(specs, onProgress, supply && new OpenSupply(supply)));
  } catch (error) {
    if (error instanceof SupplyLost) throw error;
    throw blamePlugin(error, hierarchy.plugins) ?? error;
  }
}

export function simulate(spec: RunSpec): RunResult {
  return simulateGroup([spec])[0];
}
