// How a run starts, and whether its length is left to its precision.
import { needsFuture } from '../../layers/levels';
import { choice, count, Rejection, share } from '../../schema/fields';
import { type IdleRule, idleWhen } from '../../schema/idle';
import { optional, type Options } from '../../schema/structures';
import { goesOnAlike, isUnchanging } from '../../workloads/long-use';
import type { Definition } from '../definitions';
import { Problems } from '../diagnostics';
import { itemsOf, type MapNode, type Node, textOf } from '../nodes';
import type { RunSpec } from '../run-spec';
import { type ChartOptions, impliedX } from './chart';
import type { Scope } from './scope';

const DEFAULT_PRECISION = 0.02;

const unlessLengthened: IdleRule<RunSpec> = ({ options: { precision, mode } }) =>
  precision === undefined && (mode === 'crash' ? 'in `mode: crash`' : 'on a workload that changes or ends');
const unlessSteady: IdleRule<RunSpec> = ({ options: { start } }) => start !== 'steady' && 'on a cold start';

export const startKeys = {
  start: optional(
    choice('start', ['steady', 'cold']),
    '`steady` begins with the stack as long use would leave it, and `cold` with it empty. If left out it is `steady` for a ' +
      'generated workload that does not change over time, unless there is a `warmup`, `duration`, `requests` or a chart over time.',
  ),
  precision: idleWhen(
    unlessLengthened,
    optional(
      share({ min: 0.0001, max: 0.5 }),
      'Measures until the 95% intervals of throughput and mean latency are this tight, or in `mode: hits` that of the miss ratio. ' +
        'If left out it is 2%, unless `duration` or `requests` fixes the length.',
    ),
  ),
  scale: idleWhen(
    unlessSteady,
    optional(
      count(),
      'How many times smaller than life a steady start models the data and the layers. Chosen if left out; 1 is full size.',
    ),
  ),
};

const textsOf = (node: Node | undefined): string[] =>
  node === undefined || node.kind === 'map'
    ? []
    : node.kind === 'leaf'
      ? [textOf(node) ?? '']
      : itemsOf(node).flatMap(textsOf);

/** Whether a `chart` or a `check` reads an experiment's time series. Its errors are its own to report. */
function readsOverTime(reader: Definition, experiment: string, scope: Scope): boolean {
  let keys: MapNode;
  try {
    keys = scope.definitions.keysOf(reader);
  } catch (error) {
    if (error instanceof Problems) return false;
    throw error;
  }
  const [from, x, y, over] = ['from', 'x', 'y', 'over'].map((key) => keys.entries.get(key));
  if (!textsOf(from).includes(experiment)) return false;
  if (reader.kind === 'chart') return impliedX({ x: textsOf(x).at(0), y: textsOf(y) }) === 'time';
  return [keys, over].some((map) => map?.kind === 'map' && map.entries.has('during'));
}

export function isWatchedOverTime(
  { name }: Definition,
  chart: ChartOptions | undefined,
  scope: Scope,
): boolean {
  const readers = scope.definitions.all.filter(({ kind }) => kind === 'chart' || kind === 'check');
  return impliedX(chart ?? {}) === 'time' || readers.some((reader) => readsOverTime(reader, name, scope));
}

interface Given extends Options<typeof startKeys> {
  hasWarmup: boolean;
  hasLength: boolean;
  isOverTime: boolean;
}

/** Throws a `Rejection` for a key that this run cannot follow. */
export function startOf(
  { start, precision, scale, hasWarmup, hasLength, isOverTime }: Given,
  { mode, workload, hierarchy }: Pick<RunSpec, 'mode' | 'workload' | 'hierarchy'>,
): Pick<RunSpec, 'start' | 'precision' | 'scale'> {
  if (mode === 'crash') {
    if (start === 'steady')
      throw new Rejection('must be `cold` in `mode: crash`, which follows every byte from the start', [
        'start',
      ]);
    return {};
  }
  const isPlain = isUnchanging(workload) && !isOverTime && !hasLength;
  const isSteady = start === undefined ? isPlain && !hasWarmup : start === 'steady';
  // A cold run's future is recorded only as far as its planned end.
  const isOpenEnded =
    mode === 'timed' &&
    !hasLength &&
    !isOverTime &&
    (isSteady || (isPlain && !needsFuture(hierarchy.layers)));
  const wanted = precision ?? (isOpenEnded ? DEFAULT_PRECISION : undefined);
  return {
    ...(isSteady && { start: 'steady', scale }),
    ...(wanted !== undefined && goesOnAlike(workload) && { precision: wanted }),
  };
}
