import type { Verdict } from '../../experiments/checks';
import type { Report } from '../../experiments/result';
import { historiesOf } from './crashes';
import { remarksOf } from './remarks';
import { tableOf } from './report-table';
import { asideWidths, splitAside, type Table } from './table';
import { verdictNotes, verdictTable } from './verdicts';

/** Users' names must not move a terminal's cursor or break a row. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}

export function formatTable(table: Table): string {
  const { columns, rows } = table;
  const asides = asideWidths(table);
  const linedUp = (cell: string, i: number): string =>
    asides[i] === 0 ? cell : cell.padEnd(splitAside(cell)[0].length + asides[i]);
  const cells = [columns.map(({ title }) => title), ...rows.map((row) => row.map(linedUp))].map((row) =>
    row.map(printable),
  );
  const widths = columns.map((_, i) => cells.reduce((widest, row) => Math.max(widest, row[i].length), 0));
  cells.splice(
    1,
    0,
    widths.map((width) => '─'.repeat(width)),
  );
  const pad = (cell: string, i: number): string =>
    columns[i].isNumeric ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

export function verdictsToText(verdicts: Verdict[]): string {
  return [formatTable(verdictTable(verdicts)), ...verdictNotes(verdicts).map(printable)].join('\n');
}

/** A report for a terminal, or for a notebook that has no renderer. */
export function toText(report: Report): string {
  const remarks = remarksOf(report).map(({ severity, text }) =>
    printable(severity === 'note' ? text : `${severity}: ${text}`),
  );
  const histories = historiesOf(report)
    .filter(({ isWorst }) => isWorst)
    .map(({ title, table }) => `\n${printable(title)}\n${formatTable(table)}`);
  return [printable(report.name), formatTable(tableOf(report)), ...remarks, ...histories].join('\n');
}
