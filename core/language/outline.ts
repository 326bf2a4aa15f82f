// A cell's definitions, for the editor's Outline.
import type { Definition } from '../notebook/definitions';
import type { Place } from '../notebook/diagnostics';
import { Source } from './source';

export interface OutlineEntry extends Pick<Definition, 'kind' | 'name' | 'place'> {
  /** All of its text. `place` is that of its name. */
  extent: Place;
}

/** Lines count from the cell's first. */
export function outlineOf(text: string): OutlineEntry[] {
  const source = new Source([{ text, line: 0 }]);
  return source.definitions.all.map((definition) => {
    const { kind, name, place } = definition;
    return { kind, name, place, extent: source.extentOf(definition) };
  });
}
