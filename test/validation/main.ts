// Runs every experiment and check in examples/, and the comparisons with whole data sets, and writes docs/validation.md.
// With `--check` it only runs the examples, and writes nothing.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { formatError, verdictNotes, verdictTable } from '../../core/charts/text/verdicts';
import { hasFailed, verdictsOf } from '../../core/experiments/checks';
import { Runner } from '../../core/experiments/runner';
import { loadNotebook } from '../../core/notebook/notebook';
import { heldOutErrors, optaneStudyError, SHARED, SPLITS } from './reference-data';

const ROOT = join(__dirname, '../..');
const PAGE = join(ROOT, 'docs/validation.md');
const WHOLE_SETS = '## Whole data sets';

const table = (titles, rows) =>
  [titles, titles.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

async function outcomeOf(name, runner) {
  const { definitions, diagnostics } = loadNotebook(
    readFileSync(join(ROOT, 'examples', name)),
    join(ROOT, 'examples'),
  );
  if (diagnostics.length > 0) throw new Error(`${name}: ${diagnostics[0].message}`);
  const reports = new Map();
  for (const { plan } of definitions.filter(({ kind }) => kind === 'experiment' || kind === 'check'))
    if (!reports.has(plan)) reports.set(plan, await runner.run(plan));
  const checked = new Set(definitions.filter(({ kind }) => kind === 'check').map(({ plan }) => plan));
  const verdicts = [...checked].flatMap((plan) => verdictsOf(reports.get(plan)));
  const failures = [
    ...[...reports.values()].flatMap((report) =>
      report.runs.flatMap(({ failure }) => (failure ? [`a run of ${report.name}: ${failure.message}`] : [])),
    ),
    ...verdicts.filter(hasFailed).map(({ check }) => check.name),
  ];
  return { verdicts, failures };
}

function tallyOf(verdicts) {
  const count = (test) => verdicts.filter(test).length;
  return `${count(({ status }) => status === 'pass')} of ${verdicts.length} checks pass; ${count(({ check }) => check.basis === 'predicted')} are predictions.`;
}

function section(name, verdicts) {
  const { columns, rows } = verdictTable(verdicts);
  const notes = verdictNotes(verdicts).map((note) => `- ${note}`);
  return [
    `## [${name}](../examples/${name})`,
    tallyOf(verdicts),
    table(
      columns.map(({ title }) => title),
      rows,
    ),
    notes.join('\n'),
  ].join('\n\n');
}

function wholeSets() {
  const row = (title, goal, { error, worst }) => [
    error <= goal ? '✓ pass' : '△ miss',
    title,
    `${Math.round(goal * 100)}%`,
    formatError(error, false),
    formatError(worst, false),
  ];
  const study = ['optane-pm', 'dram'].flatMap((device) =>
    ['threads', 'size'].map((curves) => {
      const errors = optaneStudyError(curves, device);
      return row(`${device}, by ${curves} (${errors.points} points)`, 0.15, errors);
    }),
  );
  const [ssd, disk] = ['samsung-860-pro-sata', 'samsung-f1-7200rpm-hdd'].map(heldOutErrors);
  const calibration = [
    row('SATA SSD, IOPS', 0.07, ssd.iops),
    row('SATA SSD, P99 latency', 0.25, ssd.p99),
    row('SATA SSD, P99 latency of reads alone', 0.25, ssd.readP99),
    row('Disk, IOPS', 0.15, disk.iops),
    row('Disk, P99 latency', 0.25, disk.p99),
  ];
  return `${WHOLE_SETS}

These need the reference data in \`../shared/data\`; without it they keep their last values.

Bandwidth over every point of NVSL's OptaneStudy curves. The presets' peak and one-thread rates are fitted to these
curves, and so is the fall with many writers. The rest is predicted.

${table(['Verdict', 'Curves', 'Goal', 'Median error', 'Worst point'], study)}

Calibration on a random third of each of fio-plot's sweeps, predicting the other points. Each of ${SPLITS} seeded splits has a
median error; the table gives the middle split and the worst.

${table(['Verdict', 'Prediction', 'Goal', 'Median error', 'Worst split'], calibration)}

The SATA SSD's P99 depends on how the same depth is divided among jobs, which a count of \`clients\` does not say. At depth 128 its
measured reads range from 0.5 ms to 100 ms, and its writes from 2 ms to 100 ms.
`;
}

function writePage(sections) {
  if (!existsSync(SHARED)) console.log('Skipped the whole data sets: ../shared/data is absent.');
  const last = existsSync(SHARED)
    ? wholeSets()
    : WHOLE_SETS + readFileSync(PAGE, 'utf8').split(WHOLE_SETS)[1];
  const head = `# Validation

How far Tierbook is from published measurements. \`npm run validate\` writes this page. A check is *fitted* if a parameter was
chosen to meet it, and *predicted* if not. A miss stays on the page, with its likely cause.`;
  writeFileSync(PAGE, [head, ...sections, last].join('\n\n'));
  console.log('Wrote docs/validation.md');
}

async function main() {
  const { values } = parseArgs({ options: { check: { type: 'boolean' } } });
  const runner = new Runner({
    workerScript: join(ROOT, 'dist/worker.js'),
    cacheFolder: process.env.TIERBOOK_EXAMPLE_CACHE,
  });
  const sections = [];
  for (const name of readdirSync(join(ROOT, 'examples')).filter((file) => file.endsWith('.tierbook'))) {
    const { verdicts, failures } = await outcomeOf(name, runner);
    if (verdicts.length > 0) sections.push(section(name, verdicts));
    console.log(`${name}: ${verdicts.length > 0 ? tallyOf(verdicts) : 'no checks.'}`);
    for (const failure of failures) console.error(`${name}: failed: ${failure}`);
    if (failures.length > 0) process.exitCode = 1;
  }
  await runner.close();
  if (!values.check) writePage(sections);
}

void main();
