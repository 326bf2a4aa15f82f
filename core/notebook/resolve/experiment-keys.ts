import { MAX_POINTS } from '../../engine/timeline';
import { bytes, choice, count, deferred, flag, mapped, quantity, span, time } from '../../schema/fields';
import { type IdleRule, idleWhen, under, untimed } from '../../schema/idle';
import { defaulted, oneOrMore, optional, options, required } from '../../schema/structures';
import type { RunSpec } from '../run-spec';
import { chartKeys } from './chart';
import { searchKeys } from './search';
import { startKeys } from './start';

export const MAX_RUNS = 10_000;

export const seed = count({ min: 0 });

const whereCounted: IdleRule<RunSpec> = ({ options: { length } }) =>
  length !== undefined && 'requests' in length && 'where the run is a count of `requests`';

export const experimentKeys = {
  run: required(deferred("a workload's name, or a list"), 'The workloads.'),
  on: required(
    deferred("a hierarchy's name, or a list"),
    "The hierarchies. A device's or a preset's name stands for that device alone.",
  ),
  sweep: optional(
    deferred('a map of paths to lists'),
    'Runs every combination. A path is `workload.KEY`, `LAYER.KEY`, `device`, `device.KEY`, `cores`, `instance`, `instance.KEY` or `seed`.',
  ),
  mode: defaulted(
    choice('mode', ['timed', 'hits', 'crash']),
    'timed',
    '`hits` skips timing and only counts hits and misses. `crash` also cuts the power, recovers, and counts the harm.',
  ),
  ...startKeys,
  warmup: defaulted(
    span({ min: 0 }),
    '0s',
    'What to leave out of the metrics, before `duration` or `requests` begins.',
  ),
  duration: optional(
    time(),
    'How long to measure. If left out it is 1s, or longer if `precision` needs it, but a trace runs to its end.',
  ),
  requests: optional(
    mapped(quantity(['number', 'requests'], { whole: true }), ({ value }) => value),
    'How many requests to measure: if left out, 1M in `mode: hits` and 100 in `mode: crash`.',
  ),
  maxMemory: optional(
    bytes(),
    'A run that would need more memory than this is refused at once. 4GB if left out.',
  ),
  maxTime: optional(
    time({ max: 1e9 }),
    'The same for the time that it would take to simulate. 12h if left out.',
  ),
  seed: defaulted(seed, '1', 'The same text and seed give the same numbers.'),
  repeat: defaulted(
    count({ max: MAX_RUNS }),
    '1',
    'Runs each point this many times, with seeds counting up. Charts show the mean.',
  ),
  record: idleWhen(
    untimed,
    optional(
      oneOrMore(choice('record', ['breakdown', 'latencies', 'requests'])),
      "Also keeps where each request's time went, or a sample of single requests' latencies; a chart that draws one asks for it. `requests` keeps every request, for the CSV and JSON exports.",
    ),
  ),
  points: idleWhen(
    [untimed, whereCounted],
    optional(
      count({ max: MAX_POINTS }),
      'How many points the time series have, where the warm-up and the run are times. 200 if left out.',
    ),
  ),
  standAlone: idleWhen(
    untimed,
    defaulted(
      flag(),
      'false',
      'Also runs each tenant by itself, for its true `TENANT.slowdown` and for `stack.unfairness`.',
    ),
  ),
  cuts: idleWhen(
    under('mode', 'timed', 'hits'),
    optional(
      count(),
      'In `mode: crash`, the most steps to cut the power at. If left out, all of a short run and some of a long one.',
    ),
  ),
  ...searchKeys,
  chart: optional(options(chartKeys), 'What to draw.'),
};
