// The text of docs/validation.md.
import { formatError, verdictNotes, verdictTable } from '../../core/charts/text/verdicts';
import { accuracyOf, CLOSE, kindOf, KINDS } from './accuracy';
import { markdownTable, setSection } from './sets-section';
import { sizeOfError } from './sets/measurement-set';

export const WHOLE_SETS = '## Whole data sets';
export const NOTEBOOKS = "## The notebooks' checks";

const passing = (verdicts) => verdicts.filter(({ status }) => status === 'pass').length;
const percent = (share) => (Number.isFinite(share) ? formatError(share, false) : '–');

export function tallyOf(verdicts) {
  const { predictions, close } = accuracyOf(verdicts);
  return `${passing(verdicts)} of ${verdicts.length} checks pass. ${predictions} predict a measured number, and ${close} of those are within 10%.`;
}

export function head(notebooks) {
  const all = notebooks.flatMap(({ verdicts }) => verdicts);
  const { predictions, close, withinQuarter, median, worst } = accuracyOf(all);
  const byKind = Object.entries(KINDS).map(([kind, title]) => {
    const own = all.filter(({ check }) => kindOf(check) === kind);
    return [title, own.length, passing(own)];
  });
  const byNotebook = notebooks.flatMap(({ name, verdicts }) => {
    const own = accuracyOf(verdicts);
    const link = `[${name}](#${name.replace('.', '')})`;
    return own.predictions > 0
      ? [[link, own.predictions, own.close, percent(own.median), percent(own.worst)]]
      : [];
  });
  return `# Validation

How far is Tierbook from what others have measured? The example notebooks make **${predictions} predictions of a measured number, and ${close}
of them (${Math.round((100 * close) / predictions)}%) are within 10%**. ${withinQuarter} are within 25%. The median error is ${percent(median)}, and the worst is ${percent(worst)}.
Most of those concern whole systems from papers. Devices, arrays, caches and stores come closer, and are also compared with
[whole data sets](#whole-data-sets). [The bibliography](bibliography.md) has the sources, and \`npm run validate\` writes this page.

![Predicted against measured, with a panel for each unit, and the share of predictions within each error](validation.svg)

${markdownTable(['Notebook', 'Predictions', 'Within 10%', 'Median error', 'Worst'], byNotebook)}

## What counts

Meeting a number proves little if the model was tuned to meet it. So the checks are counted by kind:

${markdownTable(['Kind of check', 'Checks', 'Pass'], byKind)}

- Only the first kind counts towards accuracy.
- A check is *fitted* if a parameter was chosen to meet it, or if it follows by arithmetic from ones that were. So is one whose experiment
  overrides a default with a value from the same result. Any other is *predicted*. These labels are model-labelled, and each stands in its notebook.
- A check of a list of points counts once, with its median error. Its worst error is shown too.
- A claim of a gain or a cost is judged on the gain, and its reference has a sign, as in +30%. If Tierbook gives +14%, that is 53% short,
  although 1.14 is within 13% of 1.3. A claim of several times as much, such as 3.6×, may be judged on the ratio.
- A check passes if its error is within its tolerance. A *known miss* does not, and stays on this page with its likely cause.`;
}

export function wholeSets(sets) {
  const results = sets.map((set) => ({ set, rows: set.rows() }));
  const summary = results.flatMap(({ set: { title }, rows }) => {
    const errors = rows.flatMap(({ basis, pairs }) => (basis === 'predicted' ? pairs.map(sizeOfError) : []));
    const close = errors.filter((error) => error <= CLOSE).length;
    const fitted = rows.flatMap(({ pairs }) => pairs).length - errors.length;
    return [
      [
        title,
        fitted,
        errors.length,
        errors.length > 0 ? `${Math.round((100 * close) / errors.length)}%` : '–',
      ],
    ];
  });
  return [
    WHOLE_SETS,
    `These compare Tierbook with every row of other people's result files. A *point* is one measured number, and a *sweep* is a series of
them, such as IOPS at each depth. Points that were *held out* were not used to fit the model. In each table, a row passes if the median
error of its points is within its goal. In the last column, a point such as \`4 × 16\` is 4 jobs at depth 16.

The files cannot be shipped, and are read from \`../shared/data\`. Without that folder, this section keeps its last values.`,
    markdownTable(['Data set', 'Fitted points', 'Predicted points', 'Of those, within 10%'], summary),
    ...results.map(({ set, rows }) => setSection(set, rows)),
  ].join('\n\n');
}

export function notebookSection({ name, verdicts }) {
  const { columns, rows } = verdictTable(verdicts);
  const titles = columns.map(({ title }) => title);
  const notes = verdictNotes(verdicts).map((note) => `- ${note}`);
  return [
    `### ${name}`,
    `${tallyOf(verdicts)} [Open the notebook](../examples/${name}).`,
    markdownTable(titles, rows),
    notes.join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}
