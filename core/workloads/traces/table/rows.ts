// Looking at a sample's lines as rows of fields.
import { groupBy } from '../../../engine/arrays';
import { splitFields, WHITESPACE } from './field-scanner';
import { Byte } from '../lines';

export const SEPARATORS = [Byte.Comma, Byte.Semicolon, Byte.Tab, Byte.Bar, WHITESPACE];

/** How many lines of title may come before the header or the data. */
export const MAX_TITLE_ROWS = 20;

export interface Row {
  /** From 1. */
  line: number;
  fields: string[];
}

/** Every format looks at the same sample. */
const known = new WeakMap<string[], Map<number, Row[]>>();

/** The lines that are neither blank nor comments, cut at `separator`, without trailing empty fields. */
export function rowsOf(lines: string[], separator: number): Row[] {
  const bySeparator = known.get(lines) ?? new Map<number, Row[]>();
  const rows =
    bySeparator.get(separator) ??
    lines.flatMap((text, index) => {
      const fields = splitFields(text, separator);
      while (fields.at(-1) === '') fields.pop();
      return fields.length === 0 || fields[0].startsWith('#') ? [] : [{ line: index + 1, fields }];
    });
  known.set(lines, bySeparator.set(separator, rows));
  return rows;
}

export const valuesAt = (rows: Row[], index: number): string[] =>
  rows.map(({ fields }) => fields[index] ?? '');

/** NaN unless it is a number. A comma is a decimal comma, unless it plainly groups thousands. */
export function numberOf(field: string): number {
  const isGrouped = /^[1-9]\d{0,2}((,\d{3}){2,}|(,\d{3})+\.\d+|(['_\s]\d{3})+([.,]\d+)?)$/.test(field);
  const plain = isGrouped ? field.replace(/['_\s]|,(?=\d{3}(\D|$))/g, '') : field;
  return isNumber(plain) ? Number(plain.replace(',', '.')) : NaN;
}

/** The same, where only whole numbers make sense, so that any comma groups thousands. */
export const wholeNumberOf = (field: string): number => numberOf(field.replace(/,(?=\d{3}\b)/g, ''));

/** The commonest number of fields. */
export function widthOf(rows: Row[]): number {
  const groups = [...groupBy(rows, ({ fields }) => fields.length)];
  return groups.sort(([, a], [, b]) => b.length - a.length)[0]?.[0] ?? 0;
}

/** A row's letters and digits, by which a header is known again in any case or quoting. */
export const gistOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** The gists of a sample's first lines, for a `RowLayout`. */
export const titlesIn = (lines: string[], count: number): string[] =>
  lines.slice(0, count).map(gistOf).filter(Boolean);

export function isNumber(field: string | undefined): boolean {
  return field !== undefined && /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$|^0x[\da-f]+$/i.test(field);
}

/** Whether most pass: a damaged line must not hide the format that would report it. */
export function most<T>(items: T[], passes: (item: T) => boolean): boolean {
  return items.length > 0 && items.filter(passes).length >= 0.6 * items.length;
}

export const mostly = (rows: Row[], passes: (fields: string[]) => boolean): boolean =>
  most(rows, ({ fields }) => passes(fields));
