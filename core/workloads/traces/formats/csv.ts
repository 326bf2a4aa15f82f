import { InputError } from '../../../schema/input-error';
import { listOf, quote } from '../../../schema/suggest';
import { type ColumnRole, SECTOR_BYTES } from '../columns';
import type { Reading, Sample, TraceFormat } from '../format';
import {
  doubtSectors,
  settleByteUnits,
  settleOps,
  settleStages,
  settleVolumes,
  unusedColumns,
} from '../table/by-values';
import { DelimitedReader } from '../table/delimited-reader';
import { WHITESPACE } from '../table/field-scanner';
import {
  type Column,
  explainNoTable,
  findTable,
  isTime,
  type KnownHeader,
  type Table,
} from '../table/find-table';
import { meaningOf, wordsOf } from '../table/header';
import { Role, type RowLayout } from '../table/row-layout';
import { most, mostly, titlesIn, valuesAt, wholeNumberOf, widthOf } from '../table/rows';
import { inUnit, type TimeScale, timeScaleOf } from '../table/time-unit';
import { assumedSize } from './ids';
import { KNOWN_HEADERS } from './known-headers';

const ROLES: Record<Exclude<ColumnRole, 'id'>, Role> = {
  time: Role.Time,
  op: Role.Op,
  size: Role.Size,
  keySize: Role.KeySize,
  count: Role.Count,
  ttl: Role.Ttl,
  volume: Role.Volume,
  offset: Role.Offset,
};

function settleTime({ columns, data, known }: Table, sample: Sample): TimeScale | undefined {
  const { time } = columns;
  if (time === undefined) return undefined;
  const values = valuesAt(data, time.index);
  if (values.length > 1 && !values.some(isTime)) {
    throw new InputError(
      `${quote(time.label)} holds times such as ${quote(values[0])}, which are not numbers, times of day or dates with the year first; ` +
        'rewrite them, or replay in order without them by `columns: {time: none}`',
    );
  }
  const stated = sample.columns?.time?.unit ?? sample.timeUnit ?? time.unit;
  const scale = timeScaleOf(values, quote(time.label), sample, { stated, usual: known?.timeUnit });
  if (scale === undefined) delete columns.time;
  return scale;
}

function rolesOf(
  { columns, data, known }: Table,
  moreVolumes: Column[],
  { columns: choices }: Sample,
): Role[] {
  const { id, ...rest } = columns;
  const isNumber = (value: string): boolean => /^[+-]?\d{1,20}(\.0)?$|^0x[\da-f]{1,16}$/i.test(value);
  const hasNumberIds = choices?.id?.type
    ? choices.id.type === 'number'
    : !known?.hasTextIds && most(valuesAt(data, id?.index ?? 0), isNumber);
  const roles: Role[] = [];
  if (id) roles[id.index] = hasNumberIds ? Role.NumberId : Role.TextId;
  for (const { index } of moreVolumes) roles[index] = Role.Volume;
  for (const [role, code] of Object.entries(ROLES)) {
    const column = rest[role as keyof typeof ROLES];
    if (column) roles[column.index] = code;
  }
  return Array.from(roles, (role) => role ?? Role.Unused);
}

/** Names the columns that go unused, and warns where one of them may be what the trace seems to lack. */
function reportLacks({ columns, declined, data, header }: Table, unused: Column[], sample: Sample): void {
  const { remarks } = sample;
  const labels = (some: Column[]): string[] => some.map(({ label }) => label);
  if (unused.length > 0) remarks.note(`unused: ${listOf(labels(unused), 'and')}`);
  const numeric = unused.filter(({ index }) =>
    most(valuesAt(data, index), (value) => wholeNumberOf(value) >= 0),
  );
  const like = (some: Column[], pattern: RegExp): Column[] =>
    some.filter(({ label }) => wordsOf(label).some((word) => pattern.test(word)));
  const isBit = ({ index }: Column): boolean => new Set(valuesAt(data, index)).size === 2;
  const lacks: [ColumnRole, string | undefined, Column[]][] = [
    [
      'size',
      assumedSize(sample),
      header.length === 0 && columns.offset
        ? numeric
        : like(numeric, /size|len|bytes|blocks|blks|sectors|count|^(n|nr|num|nlb|sz|cnt)$/),
    ],
    [
      'op',
      undefined,
      unused.filter(
        (column) =>
          meaningOf(column.label)?.role === 'op' ||
          like([column], /read|write|^rw|^op|type|mode|flag|kind/).some(isBit),
      ),
    ],
  ];
  for (const [role, assumption, suspects] of lacks) {
    if (columns[role]) continue;
    if (suspects.length === 0 || declined.includes(role)) remarks.note(assumption ?? '');
    else {
      const remedy = `if ${listOf(labels(suspects))} is the ${role === 'op' ? 'operation' : role}, say so with \`columns.${role}\`, and if not, set that to \`none\``;
      remarks.warn(`${assumption ?? 'it has no operations, so all are reads'}; ${remedy}`);
    }
  }
}

function checkAlignment({ header, data, separator }: Table, { remarks }: Sample): void {
  const width = widthOf(data);
  if (header.length === 0 || data.length === 0 || width === header.length) return;
  if (width > header.length || separator === WHITESPACE) {
    remarks.warn(
      `its header has ${header.length} names and its rows have ${width} fields, so the columns may be out of step; check them, or number them with \`columns\``,
    );
  }
}

function describe({ columns }: Table, moreVolumes: Column[], time: TimeScale | undefined): string {
  const parts = Object.entries(columns)
    .sort(([, a], [, b]) => a.index - b.index)
    .map(([role, { label, unit = 1 }]) => {
      const from = [label, ...(role === 'volume' ? moreVolumes.map((each) => each.label) : [])].join(' and ');
      const words =
        role === 'time' ? time?.words : role === 'offset' || role === 'size' ? inUnit(unit, 'bytes') : '';
      return `${from.toLowerCase() === role ? role : `${role} from ${from}`} ${words}`.trim();
    });
  return parts.join(', ').replace(/\p{Cc}/gu, ' ') + (columns.op ? '' : '; no operations, so all are reads');
}

function readTable(table: Table, sample: Sample): Reading {
  const { remarks, lines, columns: choices } = sample;
  const { columns, separator, skippedLines } = table;
  checkAlignment(table, sample);
  const stages = settleStages(table);
  const ops = settleOps(table, choices?.op, remarks);
  const moreVolumes = settleVolumes(table);
  const isSpare = ({ index }: Column): boolean =>
    ![...moreVolumes, stages?.column].some((each) => each?.index === index);
  reportLacks(table, unusedColumns(table).filter(isSpare), sample);
  const time = settleTime(table, sample);
  if (columns.offset?.unit === SECTOR_BYTES && choices?.offset?.unit === undefined)
    doubtSectors(
      table.data,
      columns.offset.index,
      columns.size?.unit === SECTOR_BYTES ? columns.size.index : -1,
      remarks,
    );
  settleByteUnits(table, remarks);
  const roles = rolesOf(table, moreVolumes, sample);
  const layout: RowLayout = {
    separator,
    skippedLines,
    titles: titlesIn(lines, skippedLines),
    leftOut: stages?.leftOut,
    roles,
    endsWithLastRole:
      table.header.length <= roles.length && mostly(table.data, ({ length }) => length === roles.length),
    ops,
    timeUnitNs: time?.timeUnitNs ?? 1,
    hasCompactDates: time?.hasCompactDates,
    offsetUnitBytes: columns.offset?.unit ?? 1,
    sizeUnitBytes: columns.size?.unit ?? 1,
  };
  return {
    layout: describe(table, moreVolumes, time),
    hasTimes: time !== undefined,
    hasAddresses: columns.offset !== undefined,
    hasTtls: columns.ttl !== undefined,
    open: (input, options) => new DelimitedReader(input.lines, layout, options),
  };
}

/** Several formats ask of the same sample. */
const found = new WeakMap<Sample, Table | undefined>();

function tableOf(sample: Sample): Table | undefined {
  if (!found.has(sample)) found.set(sample, findTable(sample, KNOWN_HEADERS));
  return found.get(sample);
}

export const csv: TraceFormat = {
  name: 'csv',
  description:
    'Columns separated by commas, semicolons, tabs, bars or spaces. They are known by their names and their values; ' +
    '`columns` explains any others.',
  heeds: ['columns', 'timeUnit'],
  detect: (sample) => (tableOf(sample) ? 'header' : undefined),
  interpret(sample): Reading {
    const table = tableOf(sample);
    if (!table) throw explainNoTable(sample);
    return readTable(table, sample);
  },
};

function headed(known: KnownHeader & Pick<TraceFormat, 'name' | 'description'>): TraceFormat {
  return {
    ...csv,
    name: known.name,
    description: known.description,
    detect: (sample) => (tableOf(sample)?.known === known ? 'signature' : undefined),
    interpret(sample): Reading {
      const table = tableOf(sample);
      if (table?.known === known) return readTable(table, sample);
      const names = Object.entries(known.names).filter(
        ([role]) => !known.optional?.includes(role as ColumnRole),
      );
      throw new InputError(
        `it has no header with ${listOf(
          names.map(([, [name]]) => name),
          'and',
        )}`,
      );
    },
  };
}

export const headedFormats = KNOWN_HEADERS.map(headed);
