// A `plugin` definition, whose name is its file's path.
import type { LayerSpec } from '../../layers/shared/declaration';
import { options } from '../../schema/structures';
import type { Definition } from '../definitions';
import { Problems } from '../diagnostics';
import { leaf, parseNode } from '../nodes';
import { compileFile } from '../plugins/compile';
import type { PluginSource } from '../plugins/modules';
import { loadPlugin } from '../plugins/plugins';
import type { Scope } from './scope';

const NOT_ALLOWED =
  'this plugin is not loaded, since it is a program; if you trust it, trust the workspace, or pass `--allow-plugins`';

/** Adds it to the scope's plugins, if they are allowed. */
export function resolvePlugin(
  { name, place, keys, errors }: Definition,
  scope: Scope,
  isAllowed: boolean,
): void {
  if (errors.length > 0) throw new Problems(errors);
  parseNode(options({}), keys, 'plugin');
  const node = leaf({ place }, name);
  if (!isAllowed) return scope.warn(node, NOT_ALLOWED);
  const path = scope.file(node, 'plugin');
  scope.plugins.push(
    scope.inspect(node, ['plugin', name], () => loadPlugin({ path, code: {} }, scope.plugins, compileFile)),
  );
}

/** The plugins with a name that these layers mention, so that an edit of another leaves their results alone. */
export function pluginsUsedBy(layers: LayerSpec[], { plugins }: Scope): PluginSource[] | undefined {
  const text = plugins.length > 0 ? JSON.stringify(layers) : '';
  const used = plugins.filter(({ additions }) =>
    additions.some(({ declaration }) => text.includes(`"${declaration.name}"`)),
  );
  return used.length > 0 ? used.map(({ source }) => source) : undefined;
}
