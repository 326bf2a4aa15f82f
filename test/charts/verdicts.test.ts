import { expect, test } from 'vitest';
import { reportToHtml } from '../../core/charts/export/html';
import { verdictSummary } from '../../core/charts/text/verdicts';
import { verdictsOf } from '../../core/experiments/checks';
import { reportOf } from '../support';
import { QUEUES } from './support';

/** One client on a queue of 1 ms makes 1,000 requests a second. */
const checked = (...keys) =>
  reportOf(
    [
      `${QUEUES}{ experiment: e, run: w, on: quick, requests: 500 }`,
      ...keys.map((own, i) => `{ check: c${i}, from: e, metric: iops, source: theory, ${own} }`),
    ].join('\n---\n'),
  );
const [RIGHT, WRONG, KNOWN] = ['reference: 1.1k/s', 'reference: 9k/s', 'reference: 9k/s, miss: why'];

test("a lone check's line has its numbers, and that of several counts every verdict, failures first", () => {
  expect(verdictSummary(verdictsOf(checked(RIGHT)))).toBe('✓ pass: c0 (1k/s, against 1.1k/s)');
  expect(verdictSummary(verdictsOf(checked(RIGHT, KNOWN, RIGHT, WRONG)))).toBe(
    '4 checks: ✗ 1 fails, ✓ 2 pass, △ 1 is a known miss',
  );
});

test("a page's verdicts are folded unless one fails", () => {
  expect(reportToHtml(checked(RIGHT, KNOWN))).toContain('<details><summary>2 checks');
  expect(reportToHtml(checked(RIGHT, WRONG))).toContain('<details open><summary>2 checks');
});
