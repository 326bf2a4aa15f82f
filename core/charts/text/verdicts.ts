// Checks' verdicts in words.
import { groupBy } from '../../engine/arrays';
import type { Verdict } from '../../experiments/checks';
import { MIN_BEYOND } from '../../experiments/percentiles';
import type { Check } from '../../notebook/plan';
import { formatNumber, formatQuantity, plural } from '../../schema/units';
import { FEW_SAMPLES, type Table } from './table';

const RELATIONS = { about: '', atLeast: '≥ ', atMost: '≤ ' };

const SIGNS: Record<Verdict['status'], string> = {
  pass: '✓',
  fail: '✗',
  'known miss': '△',
  pending: '…',
  unmeasured: '✗',
};

export function formatError(error: number, isSigned = true): string {
  const percent =
    Math.abs(error) < 0.1
      ? Math.abs(100 * error).toFixed(1)
      : formatNumber(Math.round(Math.abs(100 * error)));
  return `${!isSigned || percent === '0.0' ? '' : error < 0 ? '−' : '+'}${percent}%`;
}

function formatAmount({ kind, over, judge }: Check, amount: number): string {
  if (judge === 'gain') return formatError(amount - 1);
  return formatQuantity(amount, kind) + (over && kind === 'number' ? '×' : '');
}

/** Whether what is so far above a bound, or if negative below it, is on the side that passes. */
export const meetsBound = (expect: Check['expect'], above: number): boolean =>
  expect !== 'about' && (expect === 'atMost' ? above <= 0 : above >= 0);

function errorCell({ check: { references, expect }, status, value, error, worst }: Verdict): string {
  // A percentage says nothing of a zero, or of a bound that is met.
  if (error === undefined || references[0] === 0) return '–';
  if (expect !== 'about' && status === 'pass') {
    const isWithin = value === undefined ? error <= 0 : meetsBound(expect, value - references[0]);
    if (isWithin) return '–';
  }
  if (worst === undefined) return formatError(error);
  const isWorst = Math.abs(worst) === Math.abs(error);
  return isWorst
    ? formatError(worst)
    : `${formatError(error, expect !== 'about')} (worst ${formatError(worst)})`;
}

export function verdictTable(verdicts: Verdict[]): Table {
  const titles = ['Verdict', 'Check', 'Reference', 'Ours', 'Error', 'Tolerance', 'Basis', 'Source'];
  const rows = verdicts.map((verdict) => {
    const { check, status, value, error, hasFewSamples } = verdict;
    const { name, references, expect, tolerance, basis, source } = check;
    const isList = references.length > 1;
    const ours =
      value !== undefined ? formatAmount(check, value) : error !== undefined ? (check.take ?? 'median') : '–';
    return [
      `${SIGNS[status]} ${status}`,
      name,
      RELATIONS[expect] + (isList ? plural(references.length, 'point') : formatAmount(check, references[0])),
      ours + (hasFewSamples ? FEW_SAMPLES : ''),
      errorCell(verdict),
      formatQuantity(tolerance, 'share'),
      basis,
      source,
    ];
  });
  return { columns: titles.map((title, i) => ({ title, isNumeric: i >= 2 && i <= 5 })), rows };
}

const TALLIES: Record<Verdict['status'], [one: string, several: string]> = {
  fail: ['fails', 'fail'],
  unmeasured: ['was not measured', 'were not measured'],
  pass: ['passes', 'pass'],
  'known miss': ['is a known miss', 'are known misses'],
  pending: ['is still to run', 'are still to run'],
};

/** A line that stands for the table: a lone check with its numbers, or how many have each verdict. */
export function verdictSummary(verdicts: Verdict[]): string {
  const doubt = verdicts.some(({ hasFewSamples }) => hasFewSamples)
    ? ' (too few samples for a percentile)'
    : '';
  if (verdicts.length === 1) {
    const [[verdict, name, reference, ours]] = verdictTable(verdicts).rows;
    const hasNumbers = verdicts[0].value !== undefined && verdicts[0].check.references.length === 1;
    return `${verdict}: ${name}${hasNumbers ? ` (${ours}, against ${reference})` : ''}${doubt}`;
  }
  const tallies = (Object.keys(TALLIES) as Verdict['status'][]).flatMap((status) => {
    const count = verdicts.filter((verdict) => verdict.status === status).length;
    return count > 0 ? `${SIGNS[status]} ${count} ${TALLIES[status][Number(count > 1)]}` : [];
  });
  return `${plural(verdicts.length, 'check')}: ${tallies.join(', ')}${doubt}`;
}

export const FEW_SAMPLES_CAVEAT = `its percentile has too few samples, with under ${MIN_BEYOND} requests beyond it, so the verdict may be luck; run the experiment for longer`;

/** What the table has no room for. */
export function verdictNotes(verdicts: Verdict[]): string[] {
  const causes = verdicts.flatMap(({ check: { name, miss, value }, status, hasFewSamples }) => [
    ...(hasFewSamples ? [`“${name}”: ${FEW_SAMPLES_CAVEAT}`] : []),
    ...(status === 'known miss' ? [`“${name}” misses: ${miss}`] : []),
    ...(status === 'unmeasured'
      ? [`${name}: its runs failed, or have no \`${value.metric}\`${value.during ? ' in that time' : ''}`]
      : []),
  ]);
  const scaled = [...groupBy(verdicts, ({ check }) => check.scaling)].flatMap(([scaling, own]) => {
    const names = own.map(({ check }) => `“${check.name}”`);
    if (scaling === undefined) return [];
    if (names.length === 1) return [`${names[0]} is scaled: ${scaling}`];
    if (names.length === verdicts.length) return [`All are scaled: ${scaling}`];
    const isRun =
      own.length > 3 && verdicts.indexOf(own[own.length - 1]) - verdicts.indexOf(own[0]) < own.length;
    const subject = isRun ? `The ${own.length} checks from ${names[0]} to ${names.at(-1)}` : names.join(', ');
    return [`${subject} are scaled: ${scaling}`];
  });
  return [...causes, ...scaled];
}
