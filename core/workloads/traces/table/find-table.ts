// Finds a sample's separator and header, and gives its columns their roles by name.
import { InputError } from '../../../schema/input-error';
import { quote, unknown } from '../../../schema/suggest';
import type { ColumnChoice, ColumnRole, Columns } from '../columns';
import type { Sample } from '../format';
import { codesIn, meaningOf, rejoined } from './header';
import { COMMON_OP_WORDS, operationOf, type OpWords } from './operations';
import {
  isNumber,
  MAX_TITLE_ROWS,
  most,
  mostly,
  numberOf,
  type Row,
  rowsOf,
  SEPARATORS,
  valuesAt,
  widthOf,
} from './rows';
import { isWrittenTime } from './written-time';

/** A published trace that is known by its header. */
export interface KnownHeader {
  /** By role, the names that its column has had. They must all be there, but for the roles in `optional`. */
  names: Partial<Record<ColumnRole, string[]>>;
  optional?: ColumnRole[];
  /** A column that tells volumes apart together with the `volume`, if it is there. */
  subvolume?: string;
  /** In seconds. Its offsets and sizes are in bytes. */
  timeUnit: number;
  hasTextIds?: boolean;
  ops?: OpWords;
}

export interface Column {
  index: number;
  label: string;
  /** As the user or the name gives it. */
  unit?: number;
  isChosen?: boolean;
}

/** One way to read the sample as a table. */
export interface Table {
  separator: number;
  skippedLines: number;
  /** Empty if it has none. */
  header: string[];
  data: Row[];
  columns: Partial<Record<ColumnRole, Column>>;
  /** The roles that the user has said no column has. */
  declined: ColumnRole[];
  known?: KnownHeader;
}

function chosen(columns: Partial<Columns> = {}): [ColumnRole, ColumnChoice][] {
  return Object.entries(columns).filter(
    (entry): entry is [ColumnRole, ColumnChoice] => entry[1] !== undefined,
  );
}

export const indexNamed = (header: string[], name: string): number =>
  header.findIndex((each) => each.toLowerCase() === name.toLowerCase());

function indexOf({ column }: ColumnChoice, header: string[]): number {
  const named = indexNamed(header, column);
  return named < 0 && /^\d{1,4}$/.test(column) ? Number(column) - 1 : named;
}

const isNone = (choice: ColumnChoice, header: string[]): boolean =>
  choice.column.toLowerCase() === 'none' && indexOf(choice, header) < 0;

export const isTime = (value: string): boolean => Number.isFinite(numberOf(value)) || isWrittenTime(value);

type Candidate = Column & { role: ColumnRole; rank: number };

/** Undefined unless this is its header. */
function knownColumns({ names, optional }: KnownHeader, header: string[]): Candidate[] | undefined {
  const columns = (Object.entries(names) as [ColumnRole, string[]][]).map(([role, each]) => {
    const index = Math.max(...each.map((name) => indexNamed(header, name)));
    return {
      role,
      rank: -1,
      index,
      label: header[index],
      unit: role === 'offset' || role === 'size' ? 1 : undefined,
    };
  });
  const isComplete = columns.every(({ role, index }) => index >= 0 || optional?.includes(role));
  return isComplete ? columns.filter(({ index }) => index >= 0) : undefined;
}

function suits(role: ColumnRole, value: string): boolean {
  if (role === 'time') return isTime(value);
  if (role === 'op') return operationOf(value.toLowerCase(), COMMON_OP_WORDS) !== undefined;
  return /^[+-]?\d/.test(value) || (role === 'ttl' && /^-?$/.test(value));
}

function namedColumns(header: string[], data: Row[]): Candidate[] {
  const first = data.slice(0, MAX_TITLE_ROWS);
  return header.flatMap((label, index) => {
    const meaning = meaningOf(label);
    if (meaning === undefined) return [];
    // A `T` may be the time or the type.
    const isLoose = meaning.isLoose || (meaning.role === 'time' && !/time/i.test(label));
    const isBelied =
      isLoose &&
      codesIn(label).size === 0 &&
      !most(valuesAt(first, index), (value) => suits(meaning.role, value));
    return isBelied ? [] : [{ ...meaning, index, label }];
  });
}

/** The user's choices, then whatever else the header's names make clear. No columns if a choice is not there. */
function assignColumns(
  header: string[],
  data: Row[],
  choices: Columns | undefined,
  knownHeaders: KnownHeader[],
): Pick<Table, 'columns' | 'declined' | 'known'> {
  const known = knownHeaders.find((each) => knownColumns(each, header));
  const candidates = (known && knownColumns(known, header)) ?? namedColumns(header, data);
  const columns: Table['columns'] = {};
  const declined = chosen(choices).flatMap(([role, choice]) => (isNone(choice, header) ? role : []));
  for (const [role, choice] of chosen(choices).filter(([each]) => !declined.includes(each))) {
    const index = indexOf(choice, header);
    if (index < 0) return { columns: {}, declined };
    const unit = choice.unit ?? candidates.find((each) => each.index === index && each.role === role)?.unit;
    columns[role] = { index, label: header[index] ?? `column ${index + 1}`, unit, isChosen: true };
  }
  const taken = new Set(Object.values(columns).map(({ index }) => index));
  for (const { role, index, label, unit } of candidates.sort((a, b) => a.rank - b.rank)) {
    // Beside addresses an `id` usually numbers the rows; a chosen id likewise overrides them.
    const isRival = (role === 'id' && columns.offset) || (role === 'offset' && columns.id);
    const isMoot = (role === 'keySize' && !(columns.id && columns.size)) || (role === 'ttl' && !columns.id);
    if (!isRival && !isMoot && !taken.has(index) && !declined.includes(role))
      columns[role] ??= { index, label, unit };
  }
  return { columns, declined, known };
}

function looksLikeData({ offset, size, id }: Table['columns'], fields: string[]): boolean {
  const numeric = [offset, size].every((column) => !column || /^[+-]?\d/.test(fields[column.index] ?? ''));
  return numeric && (id === undefined || id.index < fields.length);
}

function tablesWith(
  separator: number,
  { lines, columns: choices }: Sample,
  knownHeaders: KnownHeader[],
): Table[] {
  const rows = rowsOf(lines, separator);
  const commented = rowsOf(
    lines.slice(0, (rows[0]?.line ?? 1) - 1).map((line) => line.replace(/^\s*#+/, '')),
    separator,
  );
  const headers = [...commented, ...rows.slice(0, MAX_TITLE_ROWS)].filter(
    ({ fields }) => !fields.every(isNumber),
  );
  const isNamed = chosen(choices).some(([, { column }]) => !/^(\d+|none)$/i.test(column));
  const tables: Table[] = headers.flatMap(({ line, fields }) => {
    const header = rejoined(fields, String.fromCharCode(separator));
    const data = rows.filter((row) => row.line > line);
    const assigned = assignColumns(header, data, choices, knownHeaders);
    const { columns, known } = assigned;
    const isHeader = known ?? Object.values(columns).some(({ label }) => meaningOf(label) !== undefined);
    const isData = (columns.offset ?? columns.size) !== undefined && looksLikeData(columns, fields);
    return (isHeader || isNamed) && !isData
      ? [{ separator, skippedLines: line, header, data, ...assigned }]
      : [];
  });
  // Numbered columns need no header; leading rows with no number where the others have one are a title.
  const assigned = assignColumns([], rows, choices, []);
  const numeric = Object.values(assigned.columns).filter(({ index }) =>
    mostly(rows, (fields) => isNumber(fields[index])),
  );
  const first = rows.findIndex(
    ({ fields }) => numeric.length === 0 || numeric.some(({ index }) => isNumber(fields[index])),
  );
  if (first >= 0)
    tables.push({
      separator,
      skippedLines: rows[first].line - 1,
      header: [],
      data: rows.slice(first),
      ...assigned,
    });
  return tables;
}

/** The reading that explains the most columns. */
export function findTable(sample: Sample, knownHeaders: KnownHeader[]): Table | undefined {
  const fit = ({ columns, data }: Table): number => {
    const indices = Object.values(columns).map(({ index }) => index);
    const isReached = mostly(data, (fields) => fields.length > Math.min(1, Math.max(...indices)));
    return (
      indices.length +
      (mostly(data, (fields) => looksLikeData(columns, fields)) ? 10 : 0) +
      (isReached ? 10 : 0)
    );
  };
  const splits = ({ data }: Table): number => +mostly(data, (fields) => fields.length > 1);
  const isAligned = ({ header, data }: Table): number => +(header.length === widthOf(data));
  return SEPARATORS.flatMap((separator) => tablesWith(separator, sample, knownHeaders))
    .filter(({ columns }) => columns.offset ?? columns.id)
    .sort(
      (a, b) =>
        fit(b) - fit(a) || (sample.columns ? splits(b) - splits(a) : 0) || isAligned(b) - isAligned(a),
    )[0];
}

/** Shows what the file holds, and offers no mapping, since any that was made up would be taken and be wrong. */
export function explainNoTable({ lines, columns }: Sample): InputError {
  const bySeparator = SEPARATORS.map((separator) => rowsOf(lines, separator));
  const rows = bySeparator.find((each) => widthOf(each) > 1) ?? bySeparator[0];
  const first = rows.find(({ fields }) => fields.length >= widthOf(rows))?.fields ?? [];
  const missing = chosen(columns).find(([, choice]) => indexOf(choice, first) < 0 && !isNone(choice, first));
  if (missing) return new InputError(unknown('column', missing[1].column, first));
  const shown = first.slice(0, 30).map((field, index) => `${index + 1} ${quote(field)}`);
  return new InputError(
    `none of its columns (${shown.join(', ')}) is known as an address or an id; say which with \`columns\`, ` +
      'by giving a name or a number for `offset` or `id`, and for `size`, `op` and `time` if it has them; or name its `format`',
  );
}
