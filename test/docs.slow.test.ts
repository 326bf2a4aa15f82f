import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadPage, PAGES_WITH_EXAMPLES, textOf } from './manual';
import { cell, tierbook } from './support';

test.each(PAGES_WITH_EXAMPLES)('every example of %s runs', (page) => {
  const { definitions, folder } = loadPage(page);
  // What no experiment of the page runs is run briefly here.
  const used = definitions.flatMap(({ kind, plan }) => (kind === 'experiment' ? plan.runs : []));
  const isUnused = ({ kind, name }) => !used.some((run) => run[kind] === name);
  const more = definitions.filter(isUnused).flatMap(({ kind, name }, i) => {
    const pair = {
      workload: `run: "${name}", on: optane-905p`,
      hierarchy: `run: trial, on: "${name}"`,
      device: `run: trial, on: "${name}"`,
    }[kind];
    return pair ? [`{ experiment: trial ${i}, ${pair}, requests: 500 }`] : [];
  });
  const trials = cell(['{ workload: trial, reads: 50%, dataset: 16MiB }', ...more].join('\n---\n'));
  writeFileSync(join(folder, 'page.tierbook'), `${textOf(page)}\n${trials}`);
  const { status, stdout, stderr } = tierbook(folder, 'run', 'page.tierbook', '--json', '--allow-plugins');
  expect(status, stderr).toBe(0);
  const runs = JSON.parse(stdout).experiments.flatMap((experiment) => experiment.runs);
  expect(runs.filter(({ metrics }) => metrics.requests > 0)).toHaveLength(Math.max(1, runs.length));
});
