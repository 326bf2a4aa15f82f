// The keys of one tenant in one phase: what it asks for, and how hard.
import { options } from '../../schema/structures';
import { quote, unknown } from '../../schema/suggest';
import { formatNumber, formatQuantity, withoutFloatNoise } from '../../schema/units';
import { jobKeys } from '../../workloads/fio/settings';
import { itemBytesOf, itemsOf } from '../../workloads/generator';
import {
  filesKeys,
  generatedKeys,
  type GeneratedSpec,
  loadKeys,
  type LoadSpec,
  MAX_CLIENTS,
  type PhaseSpec,
  type StreamSpec,
  tenantKeys,
  traceKeys,
} from '../../workloads/spec';
import { mapAll, problemAt } from '../diagnostics';
import { atMostOne, keyPlaceOf, type MapNode, only, parseNode, without } from '../nodes';
import { resolveReplay } from './replay';
import type { Scope } from './scope';

const loadOptions = options(loadKeys);
const generatedOptions = options(generatedKeys);
const filesOptions = options(filesKeys);

const STREAM_KEYS = Object.keys({ ...generatedKeys, ...filesKeys, ...traceKeys });
const OUTER_KEYS = [...Object.keys(tenantKeys), 'phases', 'tenants', 'fio', 'preset', 'extends'];

function checkKeys(keys: MapNode, own: object, kind: string): void {
  mapAll([...keys.entries], ([key, value]) => {
    if (Object.hasOwn(own, key)) return;
    let message = unknown('key', key, [...Object.keys(loadKeys), ...STREAM_KEYS, ...OUTER_KEYS]);
    if (STREAM_KEYS.includes(key)) message = `${quote(key)} does not apply to ${kind}; remove it`;
    if (OUTER_KEYS.includes(key)) message = `${quote(key)} belongs further out, not in a phase or a tenant`;
    if (Object.hasOwn(jobKeys, key)) message = `${quote(key)} belongs beside \`fio\``;
    throw problemAt(keyPlaceOf(value), message);
  });
}

function resolveGenerated(keys: MapNode): GeneratedSpec {
  checkKeys(keys, generatedKeys, 'a workload without `trace` or `files`');
  const parsed = parseNode(generatedOptions, keys, 'workload');
  const left = withoutFloatNoise(
    1 - withoutFloatNoise(parsed.inserts + parsed.scans + parsed.readModifyWrites),
  );
  const { kind, value } = parsed.dataset;
  const dataset = kind === 'objects' ? value * itemBytesOf(parsed) : Math.ceil(value);
  const spec = { ...parsed, kind: 'generated' as const, reads: parsed.reads ?? Math.max(0, left), dataset };
  if (spec.reads > left + 1e-9) {
    throw problemAt(
      (keys.entries.get('reads') ?? keys).place,
      '`reads`, `inserts`, `scans` and `readModifyWrites` add up to more than 100%',
    );
  }
  const { items, itemBytes } = itemsOf(spec);
  if (items < 1) {
    throw problemAt(
      (keys.entries.get('dataset') ?? keys).place,
      `\`dataset\` must hold at least one request of ${formatQuantity(itemBytes, 'bytes')}`,
    );
  }
  return spec;
}

function resolveKind(keys: MapNode, scope: Scope): StreamSpec {
  const traceNode = keys.entries.get('trace');
  if (traceNode) {
    checkKeys(keys, traceKeys, 'a trace');
    return resolveReplay(keys, traceNode, scope);
  }
  if (!keys.entries.has('files') && !keys.entries.has('flow')) return resolveGenerated(keys);
  checkKeys(keys, filesKeys, 'a workload of files');
  const spec = parseNode(filesOptions, keys, 'workload');
  if (!spec.flow.some(({ kind }) => ['read', 'write', 'append', 'log'].includes(kind))) {
    throw problemAt((keys.entries.get('flow') ?? keys).place, '`flow` needs a step that reads or writes');
  }
  return { ...spec, kind: 'files' };
}

/** `jobs` at a `depth` are so many `clients`. */
function resolveLoad(keys: MapNode): LoadSpec {
  for (const closed of ['clients', 'jobs', 'depth', 'think', 'maxRate'])
    atMostOne(keys, [closed, 'rate', 'speed']);
  for (const key of ['jobs', 'depth']) atMostOne(keys, ['clients', key]);
  const load = parseNode(loadOptions, only(keys, Object.keys(loadKeys)), 'workload');
  if ((load.jobs ?? load.depth) === undefined) return load;
  const { jobs = 1, depth = 1 } = load;
  if (jobs * depth > MAX_CLIENTS)
    throw problemAt(
      (keys.entries.get('depth') ?? keys).place,
      `\`jobs\` times \`depth\` is limited to ${formatNumber(MAX_CLIENTS)}`,
    );
  return { ...load, jobs, clients: jobs * depth };
}

export function resolveStream(keys: MapNode, scope: Scope): PhaseSpec {
  const names = Object.keys(loadKeys);
  const stream = resolveKind(without(keys, ...names), scope);
  const load = resolveLoad(keys);
  const [shaping] = only(keys, ['bursts', 'diurnal']).entries.values();
  if (shaping && stream.kind === 'trace' && (load.rate ?? load.clients) === undefined) {
    throw problemAt(
      keyPlaceOf(shaping),
      "this shapes a `rate` or `clients`, not a trace's own timing; add one of them",
    );
  }
  const shape = { generated: generatedKeys, files: filesKeys, trace: traceKeys }[stream.kind];
  return {
    stream: scope.written.track(stream, keys, shape),
    load: scope.written.track(load, keys, loadKeys),
  };
}
