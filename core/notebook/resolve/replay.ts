// The keys of a workload that replays a trace.
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isDynamicPattern } from 'tinyglobby';
import { options } from '../../schema/structures';
import { quote } from '../../schema/suggest';
import { formatNumber } from '../../schema/units';
import type { ReplaySpec } from '../../workloads/spec';
import { MAX_TRACE_FILES } from '../../workloads/traces/gather';
import { traceKeys } from '../../workloads/traces/keys';
import { inNaturalOrder } from '../../workloads/traces/names';
import { glanceAt } from '../../workloads/traces/trace';
import { problemAt } from '../diagnostics';
import { filesMatching } from '../inputs';
import { itemsOf, keyPlaceOf, type MapNode, nameOf, type Node, parseNode } from '../nodes';
import type { Scope } from './scope';

const traceOptions = options(traceKeys);

/** The file that `node` names, or the files of its folder or pattern. */
function filesAt(node: Node, scope: Scope): string[] {
  const written = nameOf(node, 'a trace file').replaceAll('\\', '/');
  const path = resolve(scope.folder, written);
  const isSeveral = existsSync(path) ? statSync(path).isDirectory() : isDynamicPattern(written);
  if (!isSeveral) return [scope.file(node, 'trace')];
  const files = scope.inspect(node, ['files', path], () => filesMatching(written, scope.folder));
  if (files.length === 0)
    throw problemAt(
      node.place,
      `no file matches the trace ${quote(written)}; paths are relative to the notebook`,
    );
  return files.map((file) => resolve(scope.folder, file)).sort(inNaturalOrder);
}

export function resolveReplay(keys: MapNode, traceNode: Node, scope: Scope): ReplaySpec {
  const parsed = parseNode(traceOptions, keys, 'workload');
  const trace = itemsOf(traceNode).flatMap((node) => filesAt(node, scope));
  if (trace.length > MAX_TRACE_FILES)
    throw problemAt(
      traceNode.place,
      `a trace is limited to ${formatNumber(MAX_TRACE_FILES)} files; choose fewer`,
    );
  const twice = trace.find((path, index) => trace.indexOf(path) < index);
  if (twice)
    throw problemAt(traceNode.place, `${quote(twice)} is given twice; to repeat a trace, use \`loop\``);

  const spec = { ...parsed, trace };
  const { member, format, columns, timeUnit, badLines, ttl, keep: { from, to } = {} } = spec;
  const traits = scope.inspect(traceNode, [trace, member, format, columns, timeUnit, badLines, ttl], () =>
    glanceAt(spec),
  );
  const [speed, keep] = ['speed', 'keep'].map((key) => keys.entries.get(key));
  if (speed && !traits.hasTimes)
    throw problemAt(keyPlaceOf(speed), 'this trace has no timestamps to speed up; use `clients` or `rate`');
  if (keep && (from ?? to) !== undefined && !traits.hasTimes)
    throw problemAt(
      keyPlaceOf(keep),
      'this trace has no timestamps for `from` and `to`; use `warmup` and `requests`',
    );
  if (keep && to !== undefined && to <= (from ?? 0))
    throw problemAt(keyPlaceOf(keep), '`to` must be after `from`');
  return { ...spec, ...traits, kind: 'trace' };
}
