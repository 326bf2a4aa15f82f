import { choice, type Field, mapped, Rejection, text } from '../../schema/fields';
import { oneOrMore, optional, type Options, options, required, shortOrLong } from '../../schema/structures';
import { quote } from '../../schema/suggest';
import { parseQuantity, parseUnit } from '../../schema/units';

export const SECTOR_BYTES = 512;

/** Spellings that headers use, beyond those of the notebook language. */
const LONG_UNITS: [RegExp, string][] = [
  [/^sectors?$/i, `${SECTOR_BYTES}B`],
  [/^sec(ond)?s?$/i, 's'],
  [/^(m|milli)sec(ond)?s?$/i, 'ms'],
  [/^(u|micro)sec(ond)?s?$/i, 'us'],
  [/^(n|nano)sec(ond)?s?$/i, 'ns'],
];

/** What one of a column's numbers is worth, in seconds or bytes; undefined if `word` is no such unit. */
export function unitValue(word: string, kind: 'time' | 'bytes'): number | undefined {
  const spelt = LONG_UNITS.find(([pattern]) => pattern.test(word))?.[1] ?? word;
  const unit = parseUnit(spelt) ?? parseQuantity(spelt);
  return unit?.kind === kind && unit.value > 0 ? unit.value : undefined;
}

export function unitField(kind: 'time' | 'bytes', examples: string): Field<number> {
  return mapped(text(`a unit such as ${examples}`), (word) => {
    const worth = unitValue(word, kind);
    if (worth === undefined) throw new Rejection(`must be a unit such as ${examples}, not ${quote(word)}`);
    return worth;
  });
}

const unit = (kind: 'time' | 'bytes', examples: string): Field<number | undefined> =>
  optional(unitField(kind, examples), 'What one of its numbers is worth.');

export interface ColumnChoice {
  /** A name from the header, a number from 1, or `none`. */
  column: string;
  unit?: number;
  type?: 'number' | 'text';
  read?: string[];
  write?: string[];
  flush?: string[];
  delete?: string[];
}

function column(description: string, more: Record<string, Field> = {}): Field<ColumnChoice | undefined> {
  const name = text('a column name, a number from 1, or `none`');
  const long = options({ column: required(name, 'Which column.'), ...more }) as Field<ColumnChoice>;
  return optional(
    shortOrLong(
      mapped(name, (value): ColumnChoice => ({ column: value })),
      long,
    ),
    description,
  );
}

const byteUnit = { unit: unit('bytes', '`B`, `sectors` or `4KiB`') };

export const columnKeys = {
  time: column('When it arrived: a number with `unit`, an ISO 8601 date or a time of day.', {
    unit: unit('time', '`s`, `us` or `100ns`'),
  }),
  op: column(
    'Read or write. For codes of your own add `read`, `write`, `flush` and `delete`. Without it all are reads.',
    {
      read: optional(oneOrMore(text()), 'The values that mean a read.'),
      write: optional(oneOrMore(text()), 'The values that mean a write.'),
      flush: optional(oneOrMore(text()), 'The values that mean a flush.'),
      delete: optional(oneOrMore(text()), 'The values that mean a deletion.'),
    },
  ),
  offset: column('The starting address, with `unit`.', byteUnit),
  size: column('The length, with `unit`.', byteUnit),
  id: column(
    "An object's key, in place of `offset`. Add `type: text` if most keys, but not all, are numbers.",
    {
      type: optional(choice('type', ['number', 'text']), 'Whether a key that is not a number is allowed.'),
    },
  ),
  volume: column('The disk or file. Each is an address space of its own.'),
  keySize: column("The bytes in an object's key, which are added to its size."),
  count: column('How many times the request is made.'),
  ttl: column('For how many seconds the object may stay in a cache. 0 is for ever.'),
};

export type Columns = Options<typeof columnKeys>;
export type ColumnRole = keyof Columns;
