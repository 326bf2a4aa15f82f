// Going to a definition, finding its uses, and renaming it.
import { presets } from '../devices/presets/registry';
import type { Definition } from '../notebook/definitions';
import { InputError } from '../schema/input-error';
import { quote } from '../schema/suggest';
import { asScalar } from './scalars';
import type { Edit, Position, Source, Word } from './source';

export function definitionAt(source: Source, at: Position): Definition | undefined {
  const word = source.wordAt(at);
  return word && source.definitionOf(word);
}

/** Every word that names it, its own name among them. An alias shows its anchor's words again. */
export function usesOf(source: Source, definition: Definition): Word[] {
  const uses = source.words().filter((word) => source.definitionOf(word) === definition);
  return [...new Map(uses.map((word) => [`${word.place.line}:${word.place.column}`, word])).values()];
}

export function renameEdits(source: Source, definition: Definition, written: string): Edit[] {
  const name = written.trim();
  if (name === '') throw new InputError('a name cannot be empty');
  // `on` takes hierarchies, devices and presets alike, so one of them would hide another.
  const isStack = definition.kind === 'hierarchy' || definition.kind === 'device';
  const [rival] = (isStack ? (['hierarchy', 'device'] as const) : [definition.kind])
    .flatMap((kind) => source.definitions.find(kind, name) ?? [])
    .filter((each) => each !== definition);
  const taker =
    rival?.kind ?? (isStack && name !== definition.name && presets.find(name) ? 'preset' : undefined);
  if (taker)
    throw new InputError(
      `there is already ${taker === 'experiment' ? 'an' : 'a'} ${taker} named ${quote(name)}`,
    );
  return usesOf(source, definition).map(({ place, text }) => {
    const start = text.startsWith(definition.name) ? 0 : text.length - definition.name.length;
    return {
      place,
      text: asScalar(text.slice(0, start) + name + text.slice(start + definition.name.length)),
    };
  });
}
