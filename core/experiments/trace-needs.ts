// What a group of runs needs of its trace, which decides how it can be supplied.
import { suitsNumberedKeys } from '../layers/block/cache/contents';
import type { CacheOptions } from '../layers/block/cache/options';
import { needsFuture } from '../layers/levels';
import type { LayerSpec } from '../layers/shared/declaration';
import type { RunSpec } from '../notebook/run-spec';
import { loneTraceOf, type ReplaySpec, streamsOf } from '../workloads/spec';
import type { KeyUnit } from '../workloads/traces/kept/numbering';
import type { Need } from '../workloads/traces/kept/supply';
import { PROFILED_BLOCK_BYTES } from './run-profile';

export interface TraceNeeds {
  trace: ReplaySpec;
  unit: KeyUnit;
  need: Need;
  /** Whether it is read to its end. What is said of a trace covers only what was read, so nothing else uses a kept one. */
  isReadWhole: boolean;
  isReadOnce: boolean;
  needsFootprint: boolean;
}

const hasShareSize = ({ options }: LayerSpec): boolean =>
  (options as { size?: { kind?: string } }).size?.kind === 'share';

/** Whether nothing in the run looks at a key but to tell it from the others. */
function takesNumbers({ mode, hierarchy, workload, maxMemory, asObjects }: RunSpec): boolean {
  const { layers, plugins } = hierarchy;
  const trace = loneTraceOf(workload);
  // A limit on memory is judged by what a cache of hashed keys would take.
  if (!trace || !(asObjects || trace.hasAddresses) || maxMemory !== undefined) return false;
  if (mode === 'profile') return true;
  const isLoneCache = layers.length === 1 && layers[0].kind === 'cache' && plugins === undefined;
  return mode === 'hits' && isLoneCache && suitsNumberedKeys(layers[0].options as CacheOptions, asObjects);
}

function unitOf({ asObjects, hierarchy, mode }: RunSpec, trace: ReplaySpec): KeyUnit {
  if (asObjects || !trace.hasAddresses) return null;
  const cache = mode === 'profile' ? undefined : hierarchy.layers.find(({ kind }) => kind === 'cache');
  return (cache?.options as CacheOptions | undefined)?.block ?? PROFILED_BLOCK_BYTES;
}

/** `specs` are a group from `groupRuns`. Undefined unless the workload is one trace. */
export function traceNeedsOf(specs: RunSpec[]): TraceNeeds | undefined {
  const [spec] = specs;
  const { workload, mode, warmup, length } = spec;
  const [trace, ...others] = streamsOf(workload);
  if (trace.kind !== 'trace' || others.length > 0 || mode === 'crash') return undefined;
  const [{ stopAfter, phases }] = workload.tenants;
  const isTimeless = mode === 'hits' && !('ns' in warmup) && length === undefined && !trace.hasTtls;
  const needsFootprint = specs.some((each) => each.hierarchy.layers.some(hasShareSize));
  const isRepeated =
    trace.loop !== 1 ||
    spec.start === 'steady' ||
    spec.standAlone === true ||
    needsFuture(spec.hierarchy.layers);
  return {
    trace,
    unit: unitOf(spec, trace),
    need: takesNumbers(spec) ? (isTimeless ? 'lean' : 'numbers') : 'requests',
    isReadWhole: (length ?? stopAfter ?? phases[0].length) === undefined && trace.loop !== 'forever',
    isReadOnce: specs.length === 1 && !isRepeated && !needsFootprint,
    needsFootprint,
  };
}
