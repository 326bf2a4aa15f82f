// A cell's definitions, for the editor's Outline.
import type { Definition } from '../notebook/definitions';
import type { Place } from '../notebook/diagnostics';
import { Source } from './source';

export interface OutlineEntry extends Pick<Definition, 'kind' | 'name' | 'place'> {
  /** All of its text. `place` is that of its name. */
  extent: Place;
}

/** Lines count from the cell's first. The Outline shows that line anyway, so a lone definition there is not listed again. */
export function outlineOf(text: string): OutlineEntry[] {
  const source = new Source([{ text, line: 0 }]);
  const { all } = source.definitions;
  if (all.length === 1 && all[0].place.line === 0) return [];
  return all.map((definition) => {
    const { kind, name, place } = definition;
    return { kind, name, place, extent: source.extentOf(definition) };
  });
}
