import type { Place } from '../notebook/diagnostics';
import { QUANTITY_KINDS } from '../schema/fields';
import { parseQuantity, type QuantityKind } from '../schema/units';
import { describeRange } from './ranges';
import type { Key } from './slot';
import type { Position, Source, Word } from './source';

const MAX_FORM_LENGTH = 240;
const MAX_SHOWN_LINES = 16;
const BASE_UNITS: Partial<Record<QuantityKind, string>> = {
  bytes: 'bytes',
  bandwidth: 'bytes a second',
  rate: 'a second',
};

/** A key's meaning, form, unit, default and source, in Markdown. */
export function describeKey({ info, note }: Key): string {
  const { description, form = '', kinds = [], default: usual } = info ?? {};
  const examples = kinds
    .filter((kind) => kind !== 'number')
    .map((kind) => `\`${QUANTITY_KINDS[kind].example}\``);
  const facts = [
    form &&
      form.length <= MAX_FORM_LENGTH &&
      `Value: ${form}${examples.length > 0 ? `, such as ${examples.join(' or ')}` : ''}.`,
    usual !== undefined && `Default: \`${usual}\`.`,
  ];
  return [description, facts.filter(Boolean).join(' '), note].filter(Boolean).join('\n\n');
}

function describeValue(source: Source, word: Word): string | undefined {
  const range = word.slot.takesRanges ? describeRange(word.text) : undefined;
  const meaning = range ?? word.slot.values?.().find(({ text }) => text === word.text)?.meaning;
  // A meter of a device is not that device.
  const definition = word.slot.nameIn && meaning ? undefined : source.definitionOf(word);
  if (definition && definition.place.line !== word.place.line) {
    const lines = source.textOf(definition);
    const shown = lines.length > MAX_SHOWN_LINES ? [...lines.slice(0, MAX_SHOWN_LINES), '…'] : lines;
    // Longer than any in the text, which so stays text.
    const fence = '~'.repeat(2 + shown.join('').split('~').length);
    return [`${fence}yaml`, ...shown, fence].join('\n');
  }
  const quantity = parseQuantity(word.text);
  const unit = quantity && BASE_UNITS[quantity.kind];
  const exact = unit && `${quantity.value.toLocaleString('en-US')} ${unit}`;
  return meaning ?? [exact, word.key && describeKey(word.key)].filter(Boolean).join('\n\n');
}

export function hoverAt(source: Source, at: Position): { place: Place; markdown: string } | undefined {
  const word = source.wordAt(at);
  const markdown = word && (word.map ? word.key && describeKey(word.key) : describeValue(source, word));
  return word && markdown ? { place: word.place, markdown } : undefined;
}
