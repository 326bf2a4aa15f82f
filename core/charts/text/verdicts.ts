// Checks' verdicts in words.
import { groupBy } from '../../engine/arrays';
import type { Verdict } from '../../experiments/checks';
import { MIN_BEYOND } from '../../experiments/percentiles';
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

export function verdictTable(verdicts: Verdict[]): Table {
  const titles = ['Verdict', 'Check', 'Reference', 'Ours', 'Error', 'Tolerance', 'Basis', 'Source'];
  const rows = verdicts.map(({ check, status, value, error, hasFewSamples }) => {
    const { name, references, kind, expect, tolerance, basis, source, over } = check;
    const show = (amount: number): string =>
      formatQuantity(amount, kind) + (over && kind === 'number' ? '×' : '');
    const isList = references.length > 1;
    // A percentage says nothing of a zero, or of a bound that is met many times over.
    const hasError = error !== undefined && references[0] !== 0 && !(status === 'pass' && error >= 10);
    const ours =
      value !== undefined ? show(value) : isList && error !== undefined ? (check.take ?? 'median') : '–';
    return [
      `${SIGNS[status]} ${status}`,
      name,
      RELATIONS[expect] + (isList ? plural(references.length, 'point') : show(references[0])),
      ours + (hasFewSamples ? FEW_SAMPLES : ''),
      hasError ? formatError(error, !isList || expect !== 'about') : '–',
      formatQuantity(tolerance, 'share'),
      basis,
      source,
    ];
  });
  return { columns: titles.map((title, i) => ({ title, isNumeric: i >= 2 && i <= 5 })), rows };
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
    return [`${names.length === verdicts.length ? 'All' : names.join(', ')} are scaled: ${scaling}`];
  });
  return [...causes, ...scaled];
}
