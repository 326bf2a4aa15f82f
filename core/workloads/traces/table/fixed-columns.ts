// Makes a trace format from a list of its columns.
import { quote } from '../../../schema/suggest';
import { SECTOR_BYTES } from '../columns';
import type { Evidence, Reading, Sample, TraceFormat } from '../format';
import { doubtSectors } from './by-values';
import { DelimitedReader } from './delimited-reader';
import { meaningOf } from './header';
import { PLAIN_UNITS, Role, type RowLayout } from './row-layout';
import {
  gistOf,
  isNumber,
  MAX_TITLE_ROWS,
  mostly,
  numberOf,
  type Row,
  rowsOf,
  SEPARATORS,
  titlesIn,
  valuesAt,
  widthOf,
} from './rows';
import { areDates, timeScaleOf } from './time-unit';

export const WHOLE = /^\d+$/;
export const DECIMAL = /^\d+([.,]\d*)?(e[+-]?\d+)?$/i;
/** A whole number, or what a spreadsheet makes of a long one. */
export const TIME = /^(\d+|\d([.,]\d+)?e\+?\d+)$/i;
export const ANY = /^/;

interface FixedColumns extends Partial<
  Pick<RowLayout, 'offsetUnitBytes' | 'sizeUnitBytes' | 'ops' | 'ignored'>
> {
  name: string;
  origin: string;
  /** Its fields in words. */
  layout: string;
  /** What each field is, and what it looks like. */
  fields: [Role, RegExp][];
  /** In seconds; 1 if left out. */
  timeUnit?: number | 'any';
  /** The header that copies of it sometimes have, without case or punctuation. */
  header?: RegExp;
  /** Whether a line may have more fields after those. */
  allowsMore?: boolean;
  /** The field, if any, that may hold the separator without quotes. */
  elasticColumn?: number;
  /** How sure a sign of it rows that fit are, if not `layout`. */
  weigh?(data: Row[], sample: Sample): Evidence | undefined;
  /** Throws or remarks, for rows that fit and yet may mean something else. */
  check?(data: Row[], sample: Sample): void;
}

interface Finding {
  separator: number;
  titles: Row[];
  data: Row[];
  evidence?: Evidence;
}

/** A number may have gained a `.0` or marks between its thousands on its way through a spreadsheet. */
function hasShape(field: string, shape: RegExp): boolean {
  if (shape.test(field)) return true;
  if (/^\d+[.,]0$/.test(field)) return shape.test(field.slice(0, -2));
  return /^\d{1,3}([,.'\s]\d{3})+$/.test(field) && shape.test(field.replace(/\D/g, ''));
}

/** So few fields would nearly fit too much. */
const MIN_FIELDS_TO_RESEMBLE = 6;

function resemblance({ name, fields: expected }: FixedColumns, { lines }: Sample): string | undefined {
  for (const separator of expected.length < MIN_FIELDS_TO_RESEMBLE ? [] : SEPARATORS) {
    const rows = rowsOf(lines, separator);
    if (widthOf(rows) !== expected.length) continue;
    const misfits = expected.flatMap(([, shape], i) => {
      const strange = valuesAt(rows, i).filter((value) => !hasShape(value, shape));
      return strange.length > 0.2 * rows.length
        ? `column ${i + 1} ${strange[0] ? `holds ${quote(strange[0])}` : 'is empty'}`
        : [];
    });
    if (misfits.length === 1) return `it would be ${quote(name)}, but ${misfits[0]}`;
  }
  return undefined;
}

const MIN_ROWS_TO_JUDGE = 12;

/** Columns of numbers all look alike, but times tend to rise and volumes do not. */
function behaves({ fields }: FixedColumns, data: Row[]): boolean {
  return fields.every(([role], index) => {
    if (data.length < MIN_ROWS_TO_JUDGE || (role !== Role.Time && role !== Role.Volume)) return true;
    const values = valuesAt(data, index);
    const steps = values.map(numberOf).map((value, i, all) => value - all[i - 1]);
    if (role === Role.Time)
      return steps.filter((step) => step < 0).length < 0.3 * steps.length || areDates(values);
    return (
      steps.some((step) => step < 0) ||
      steps.filter((step) => step > 0).length < 0.5 * steps.length ||
      Number(values.at(-1)) < steps.length
    );
  });
}

function examine(format: FixedColumns, sample: Sample): Finding {
  const { fields: expected, header, allowsMore } = format;
  const fits = (fields: string[]): boolean =>
    (allowsMore ? fields.length >= expected.length : fields.length === expected.length) &&
    expected.every(([, shape], i) => hasShape(fields[i], shape));
  const tables = SEPARATORS.map((separator) => {
    const rows = rowsOf(sample.lines, separator);
    // A damaged first request still has numbers in it, and must be reported rather than taken for a title.
    const start = rows
      .slice(0, MAX_TITLE_ROWS)
      .findIndex(({ fields }) => fields.length >= 3 && fields.filter(isNumber).length >= 2);
    return { separator, titles: rows.slice(0, Math.max(0, start)), data: start < 0 ? [] : rows.slice(start) };
  });
  const fitting = tables.find(({ data }) => mostly(data, fits));
  if (fitting === undefined) return tables.find(({ data }) => data.length > 0) ?? tables[0];
  const names = fitting.titles.at(-1)?.fields ?? [];
  const isOtherHeader = names.filter(meaningOf).length > 1 && !header?.test(gistOf(names.join('')));
  const weighed = format.weigh ? format.weigh(fitting.data, sample) : 'layout';
  const evidence = weighed === 'signature' || behaves(format, fitting.data) ? weighed : undefined;
  return { ...fitting, evidence: evidence && (isOtherHeader ? 'guess' : evidence) };
}

function interpret(format: FixedColumns, sample: Sample): Reading {
  const { fields, header, ignored, elasticColumn, timeUnit = 1 } = format;
  const { separator, titles, data } = examine(format, sample);
  format.check?.(data, sample);
  const roles = fields.map(([role]) => role);
  const timeAt = roles.indexOf(Role.Time);
  const usual = timeUnit === 'any' ? undefined : timeUnit;
  const time = timeAt < 0 ? undefined : timeScaleOf(valuesAt(data, timeAt), 'the time', sample, { usual });
  if (timeAt >= 0 && time === undefined) roles[timeAt] = Role.Unused;
  while (roles.at(-1) === Role.Unused) roles.pop();
  const skippedLines = titles.at(-1)?.line ?? 0;
  const layout: RowLayout = {
    separator,
    skippedLines,
    titles: titlesIn(sample.lines, skippedLines),
    header,
    ignored,
    roles,
    endsWithLastRole: !format.allowsMore && roles.length === fields.length && widthOf(data) === roles.length,
    elastic: elasticColumn === undefined ? undefined : { column: elasticColumn, width: fields.length },
    ops: format.ops ?? PLAIN_UNITS.ops,
    timeUnitNs: time?.timeUnitNs ?? 1,
    hasCompactDates: time?.hasCompactDates,
    offsetUnitBytes: format.offsetUnitBytes ?? 1,
    sizeUnitBytes: format.sizeUnitBytes ?? 1,
  };
  if (layout.offsetUnitBytes === SECTOR_BYTES)
    doubtSectors(
      data,
      roles.indexOf(Role.Offset),
      layout.sizeUnitBytes === SECTOR_BYTES ? roles.indexOf(Role.Size) : -1,
      sample.remarks,
    );
  const isAsUsual = time && usual !== undefined && sample.timeUnit === undefined && !time.hasCompactDates;
  return {
    layout: isAsUsual
      ? format.layout
      : format.layout.replace(/(?<=^time[^,]*? |, time )in [^,]+/, time?.words ?? '(lost)'),
    hasTimes: time !== undefined,
    hasAddresses: roles.includes(Role.Offset),
    hasTtls: roles.includes(Role.Ttl),
    open: ({ lines }, options) => new DelimitedReader(lines, layout, options),
  };
}

export function fixedColumns(format: FixedColumns): TraceFormat {
  return {
    name: format.name,
    description: `${format.origin}: ${format.layout}.`,
    heeds: format.fields.some(([role]) => role === Role.Time) ? ['timeUnit'] : [],
    detect: (sample) => examine(format, sample).evidence,
    resemblance: (sample) => resemblance(format, sample),
    interpret: (sample) => interpret(format, sample),
  };
}
