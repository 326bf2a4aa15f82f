import { formatQuantity } from '../../../schema/units';
import type { Reading, Sample, TraceFormat } from '../format';
import { DelimitedReader } from '../table/delimited-reader';
import { WHITESPACE } from '../table/field-scanner';
import { PLAIN_UNITS, Role, type RowLayout } from '../table/row-layout';
import { MAX_TITLE_ROWS, mostly, rowsOf, titlesIn } from '../table/rows';

export const assumedSize = ({ size }: Sample): string =>
  `it has no sizes, so each request is ${formatQuantity(size, 'bytes')}, as \`size\` says`;

const isWhole = (fields: string[]): boolean =>
  fields.length === 1 && /^(-?\d{1,20}|0x[\da-f]{1,16})$/i.test(fields[0]);

export const ids: TraceFormat = {
  name: 'ids',
  description: 'One id to a line, a number or any word. Each is a read of one object.',
  detect({ lines }) {
    const isOneWord = (fields: string[]): boolean => fields.length === 1 && !/[,;|]/.test(fields[0]);
    return mostly(rowsOf(lines, WHITESPACE), isOneWord) ? 'guess' : undefined;
  },
  interpret(sample): Reading {
    const { lines, remarks } = sample;
    remarks.note(assumedSize(sample));
    const rows = rowsOf(lines, WHITESPACE);
    const areNumbers = mostly(rows, isWhole);
    const title = areNumbers
      ? rows.slice(0, MAX_TITLE_ROWS).findIndex(({ fields }) => /^-?\d/.test(fields[0]))
      : 0;
    const skippedLines = title > 0 ? rows[title - 1].line : 0;
    const layout: RowLayout = {
      ...PLAIN_UNITS,
      // No byte separates fields, so that a line with two numbers is reported, not half read.
      separator: -1,
      skippedLines,
      titles: titlesIn(lines, skippedLines),
      ignored: (line) => (line.trim() === '*' ? '' : undefined),
      roles: [areNumbers ? Role.NumberId : Role.TextId],
    };
    return {
      layout: `one ${areNumbers ? 'numeric' : 'text'} id to a line${skippedLines > 0 ? ` from line ${skippedLines + 1}` : ''}`,
      hasTimes: false,
      hasAddresses: false,
      open: (input, options) => new DelimitedReader(input.lines, layout, options),
    };
  },
};

export const lirs: TraceFormat = {
  ...ids,
  name: 'lirs',
  description: "The LIRS paper's traces, which are `ids` with lines of `*` between their parts.",
  detect: () => undefined,
};
