// The two ways to write a choice into an experiment's cell. Both leave comments and layout alone.
import { writingOf } from '../language/entries';
import { asScalar } from '../language/scalars';
import type { Edit, Source } from '../language/source';
import type { Definition } from '../notebook/definitions';
import type { Place } from '../notebook/diagnostics';
import { keyPlaceOf, type MapNode, type Node, textOf } from '../notebook/nodes';
import type { Setting, Site } from './settings';

export interface Choice {
  setting: Setting;
  value: string;
}

const isSamePlace = (a: Place, b: Place): boolean => a.line === b.line && a.column === b.column;
const lastEntryOf = ({ entries }: MapNode): Node => [...entries.values()][entries.size - 1];
export const entryOf = (key: string, value: string): string => `${asScalar(key)}: ${asScalar(value)}`;

function inFlow(node: Node): string {
  if (node.kind === 'leaf') return node.value === null ? '~' : asScalar(textOf(node) ?? '');
  if (node.kind === 'list') return `[${node.items.map(inFlow).join(', ')}]`;
  return `{ ${entriesInFlow(node).join(', ')} }`;
}

const entriesInFlow = ({ entries }: MapNode): string[] =>
  [...entries].map(([key, value]) => `${asScalar(key)}: ${inFlow(value)}`);

/** Undefined unless the value stands on one line, after its key: an alias's is written elsewhere. */
function replacing(node: Node, value: string): Edit | undefined {
  const { place } = node.kind === 'list' && node.items.length === 1 ? node.items[0] : node;
  const key = keyPlaceOf(node);
  const isOwn = (place.line - key.line || place.column - key.column) >= 0;
  return isOwn && place.line === place.endLine ? { place, text: asScalar(value) } : undefined;
}

function setting(source: Source, map: MapNode, key: string, value: string): Edit {
  const old = map.entries.get(key);
  return (
    (old && replacing(old, value)) ?? writingOf(source, map, entryOf(key, value), [key], lastEntryOf(map))
  );
}

/** The map as it is written, which `place` is the start of, or the name in. */
function writtenMapAt(source: Source, place: Place): MapNode | undefined {
  const maps = source.words(place).flatMap(({ map }) => map ?? []);
  const isNamedThere = ({ entries }: MapNode): boolean =>
    [...entries.values()].some((node) => node.kind === 'leaf' && isSamePlace(node.place, place));
  return maps.find((map) => isSamePlace(map.place, place)) ?? maps.slice(0, 1).find(isNamedThere);
}

/** Sets the choices in the experiment's own `sweep`, or its `on`, where they concern no other definition. */
export function editsOfExperiment(source: Source, experiment: Definition, choices: Choice[]): Edit[] {
  const own = writtenMapAt(source, experiment.place) as MapNode;
  const isSwept = ({ setting: { path } }: Choice): boolean => path !== 'on';
  const ofOn = choices.filter((each) => !isSwept(each)).map(({ value }) => setting(source, own, 'on', value));
  const swept = choices.filter(isSwept);
  if (swept.length === 0) return ofOn;
  const sweep = own.entries.get('sweep');
  if (sweep?.kind === 'map' && sweep.entries.size > 0)
    return [...ofOn, ...swept.map(({ setting: { path }, value }) => setting(source, sweep, path, value))];
  // A sweep replaces the one that it would inherit, so that is copied.
  const inherited = source.definitions.keysOf(experiment).entries.get('sweep');
  const entries = new Map(
    [...(inherited?.kind === 'map' ? inherited.entries : [])].map(([path, list]) => [path, inFlow(list)]),
  );
  for (const { setting: each, value } of swept) entries.set(each.path, asScalar(value));
  const text = `sweep: { ${[...entries].map(([path, list]) => `${asScalar(path)}: ${list}`).join(', ')} }`;
  return [...ofOn, writingOf(source, own, text, ['sweep'], own.entries.get('on') ?? lastEntryOf(own))];
}

/** Sets a choice where its key is written, or would be. Undefined unless all such places are in the experiment's cell. */
export function editsInPlace(source: Source, experiment: Definition, choice: Choice): Edit[] | undefined {
  const cell = source.cellAt(experiment.place.line);
  const editAt = ({ key, node, keys }: Site): Edit | undefined => {
    if (node) return replacing(node, choice.value);
    const map = keys && writtenMapAt(source, keys.place);
    return map && setting(source, map, key, choice.value);
  };
  const sites = new Map(choice.setting.sites.map((site) => [(site.node ?? site.keys)?.place, site]));
  const edits = [...sites.values()].map(editAt);
  const isInCell = (edit?: Edit): edit is Edit =>
    edit !== undefined && source.cellAt(edit.place.line) === cell;
  return edits.every(isInCell) ? edits : undefined;
}
