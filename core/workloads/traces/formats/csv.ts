import { toNs } from '../../../schema/fields';
import { InputError } from '../../../schema/input-error';
import { listOf, unknown } from '../../../schema/suggest';
import { formatQuantity } from '../../../schema/units';
import type { ColumnChoice, ColumnRole, Columns } from '../columns';
import { DelimitedReader, Role, type RowLayout } from '../delimited-reader';
import type { Reading, Sample, TraceFormat } from '../format';
import { meaningOf } from '../header';
import { COMMON_OP_WORDS, opWords } from '../operations';
import { isNumber, MAX_TITLE_ROWS, mostly, type Row, rowsOf, SEPARATORS } from '../rows';

interface Column {
  index: number;
  label: string;
  unit?: number;
}

/** One way to read the sample as a table. */
interface Table {
  separator: number;
  skippedLines: number;
  data: Row[];
  columns: Partial<Record<ColumnRole, Column>>;
}

function chosen(columns: Partial<Columns> = {}): [ColumnRole, ColumnChoice][] {
  return Object.entries(columns).filter(
    (entry): entry is [ColumnRole, ColumnChoice] => entry[1] !== undefined,
  );
}

function indexOf({ column }: ColumnChoice, header: string[]): number {
  const named = header.findIndex((name) => name.toLowerCase() === column.toLowerCase());
  return named < 0 && /^\d{1,4}$/.test(column) ? Number(column) - 1 : named;
}

/** The user's choices, then whatever else the header's names make clear. Empty if a choice is not there. */
function assignColumns(header: string[], choices: Columns | undefined): Table['columns'] {
  const columns: Table['columns'] = {};
  for (const [role, choice] of chosen(choices)) {
    const index = indexOf(choice, header);
    if (index < 0) return {};
    const meaning = meaningOf(header[index] ?? '');
    const unit = choice.unit ?? (meaning?.role === role ? meaning.unit : undefined);
    columns[role] = { index, label: header[index] ?? `column ${index + 1}`, unit };
  }
  const taken = new Set(Object.values(columns).map(({ index }) => index));
  const guesses = header.flatMap((label, index) => {
    const meaning = taken.has(index) ? undefined : meaningOf(label);
    return meaning ? [{ ...meaning, index, label }] : [];
  });
  for (const { role, ...column } of guesses.sort((a, b) => a.rank - b.rank)) {
    // Beside addresses an `id` usually numbers the rows; a chosen id likewise overrides them.
    const isRival = (role === 'id' && columns.offset) || (role === 'offset' && columns.id);
    if (!isRival) columns[role] ??= column;
  }
  return columns;
}

function looksLikeData({ offset, size, id }: Table['columns'], fields: string[]): boolean {
  const numeric = [offset, size].every((column) => !column || /^[+-]?\d/.test(fields[column.index] ?? ''));
  return numeric && (id === undefined || id.index < fields.length);
}

function tablesWith(separator: number, { lines, columns: choices }: Sample): Table[] {
  const rows = rowsOf(lines, separator);
  const commented = rowsOf(
    lines.slice(0, (rows[0]?.line ?? 1) - 1).map((line) => line.replace(/^\s*#+/, '')),
    separator,
  );
  const headers = [...commented, ...rows.slice(0, MAX_TITLE_ROWS)].filter(
    ({ fields }) => !fields.every(isNumber),
  );
  const tables: Table[] = headers.flatMap(({ line, fields }) => {
    const columns = assignColumns(fields, choices);
    const isHeader = Object.values(columns).some(({ label }) => meaningOf(label) !== undefined);
    const isNamed = chosen(choices).some(([, { column }]) => !/^\d+$/.test(column));
    const isData = (columns.offset ?? columns.size) !== undefined && looksLikeData(columns, fields);
    if (!(isHeader || isNamed) || isData) return [];
    return [{ separator, skippedLines: line, data: rows.filter((row) => row.line > line), columns }];
  });
  // Numbered columns need no header; leading rows with no number where the others have one are a title.
  const columns = assignColumns([], choices);
  const numeric = Object.values(columns).filter(({ index }) =>
    mostly(rows, (fields) => isNumber(fields[index])),
  );
  const first = rows.findIndex(
    ({ fields }) => numeric.length === 0 || numeric.some(({ index }) => isNumber(fields[index])),
  );
  if (first >= 0)
    tables.push({ separator, skippedLines: rows[first].line - 1, data: rows.slice(first), columns });
  return tables;
}

/** The reading that explains the most columns. */
function findTable(sample: Sample): Table | undefined {
  const fit = ({ columns, data }: Table): number =>
    Object.keys(columns).length + (mostly(data, (fields) => looksLikeData(columns, fields)) ? 10 : 0);
  const splits = ({ data }: Table): number => +mostly(data, (fields) => fields.length > 1);
  return SEPARATORS.flatMap((separator) => tablesWith(separator, sample))
    .filter(({ columns }) => columns.offset ?? columns.id)
    .sort((a, b) => fit(b) - fit(a) || (sample.columns ? splits(b) - splits(a) : 0))[0];
}

function explainNoTable({ lines, columns }: Sample): InputError {
  const candidates = SEPARATORS.slice(0, -1).flatMap((separator) =>
    rowsOf(lines, separator).slice(0, MAX_TITLE_ROWS),
  );
  const header = candidates.sort((a, b) => b.fields.length - a.fields.length)[0]?.fields ?? [];
  const missing = chosen(columns).find(([, choice]) => indexOf(choice, header) < 0);
  if (missing) return new InputError(unknown('column', missing[1].column, header));
  return new InputError(
    `none of its columns (${listOf(header, 'and')}) is known as an address or an id; ` +
      'say which with `columns`, such as `columns: {offset: 1, size: 2}`, or name its `format`',
  );
}

function rowLayout({ separator, skippedLines, data, columns }: Table, choices?: Columns): RowLayout {
  const { time, op, offset, size, id, volume } = columns;
  const hasNumberIds = choices?.id?.type
    ? choices.id.type === 'number'
    : mostly(data, (fields) => /^[+-]?\d{1,20}(\.0)?$|^0x[\da-f]{1,16}$/i.test(fields[id?.index ?? 0] ?? ''));
  const roles = new Array<Role>(Math.max(...Object.values(columns).map(({ index }) => index + 1))).fill(
    Role.Unused,
  );
  const assignments: [Column | undefined, Role][] = [
    [time, Role.Time],
    [op, Role.Op],
    [size, Role.Size],
    [volume, Role.Volume],
    [id, hasNumberIds ? Role.NumberId : Role.TextId],
    [offset, Role.Offset],
  ];
  for (const [column, role] of assignments) if (column) roles[column.index] = role;
  const ops = new Map([...COMMON_OP_WORDS, ...opWords(choices?.op?.read ?? [], choices?.op?.write ?? [])]);
  if (op && mostly(data, (fields) => /^[01]$/.test(fields[op.index]) && !ops.has(fields[op.index]))) {
    throw new InputError(
      `traces disagree on whether 0 or 1 is a read; say which with \`columns: {op: {column: ${op.index + 1}, read: 0, write: 1}}\``,
    );
  }
  const units = {
    timeUnitNs: toNs(time?.unit ?? 1),
    offsetUnitBytes: offset?.unit ?? 1,
    sizeUnitBytes: size?.unit ?? 1,
  };
  return { separator, skippedLines, roles, ops, ...units };
}

function describe({ columns }: Table): string {
  const unitOf = (role: string, unit = 1): string => {
    if (!['time', 'offset', 'size'].includes(role)) return '';
    const worth = formatQuantity(unit, role === 'time' ? 'time' : 'bytes');
    return worth.startsWith('1 ') ? ` in ${worth.slice(2)}` : ` in units of ${worth}`;
  };
  return Object.entries(columns)
    .sort(([, a], [, b]) => a.index - b.index)
    .map(
      ([role, { label, unit }]) =>
        (label.toLowerCase() === role ? role : `${role} from ${label}`) + unitOf(role, unit),
    )
    .join(', ');
}

export const csv: TraceFormat = {
  name: 'csv',
  description:
    'Columns separated by commas, semicolons, tabs, bars or spaces. Usual header names are understood; ' +
    '`columns` explains any others.',
  detect: (sample) => (findTable(sample) ? 'header' : undefined),
  interpret(sample): Reading {
    const table = findTable(sample);
    if (!table) throw explainNoTable(sample);
    const layout = rowLayout(table, sample.columns);
    return {
      layout: describe(table) + (table.columns.op ? '' : '; no operations, so all are reads'),
      hasTimes: table.columns.time !== undefined,
      hasAddresses: table.columns.offset !== undefined,
      open: ({ lines }, options) => new DelimitedReader(lines, layout, options),
    };
  },
};
