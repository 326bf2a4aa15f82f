import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { groupRuns } from '../core/experiments/groups';
import { formatDiagnostic } from '../core/notebook/diagnostics';
import { loadNotebook } from '../core/notebook/notebook';
import { bundledSimulator } from './bundle-simulator';
import { SHARED } from './validation/reference-data';

export const ROOT = resolve(import.meta.dirname, '..');
export { SHARED };

/** A test of other people's data, which a plain clone does not have. */
export function sharedTest(name, body) {
  test(name, (context) => {
    context.skip(!existsSync(SHARED), 'the reference data in ../shared/data is absent');
    return body();
  });
}

/** A new folder that holds these files. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(inject('scratch'), 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A notebook of one cell, whose first line is line 2 of the file. Common indentation is removed. */
export function cell(yaml) {
  const lines = yaml.replace(/^\n/, '').trimEnd().split('\n');
  const indent = /^ */.exec(lines[0])[0].length;
  return ['```yaml', ...lines.map((line) => line.slice(indent)), '```', ''].join('\n');
}

export const load = (yaml, folder = ROOT) => loadNotebook(Buffer.from(cell(yaml)), folder);

/** Each as `LINE:COLUMN: message`, with lines counted within the cell. */
export function errorsOf(yaml, folder = ROOT) {
  return load(yaml, folder).diagnostics.map((each) =>
    formatDiagnostic('', { ...each, place: { ...each.place, line: each.place.line - 1 } }).slice(1),
  );
}

/** The plan of the last definition. */
export function planOf(yaml, folder = ROOT) {
  const { definitions, diagnostics } = load(yaml, folder);
  expect(diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message)).toEqual(
    [],
  );
  return definitions.at(-1).plan;
}

let source;

/** For a test that replaces a part of the simulator, which the bundle would not notice. */
export async function simulateFromSource() {
  source = await import('../core/experiments/simulate');
  onTestFinished(() => (source = undefined));
}

/** Simulates the last definition's runs on this thread, grouped as a runner would group them. */
export function reportOf(yaml, folder = ROOT) {
  const plan = planOf(yaml, folder);
  const runs = plan.runs.map((planned) => ({ ...planned }));
  for (const group of groupRuns(
    runs.map(({ spec }) => spec),
    1,
  )) {
    (source ?? bundledSimulator())
      .simulateGroup(group.map((index) => runs[index].spec))
      .forEach((result, i) => (runs[group[i]].result = result));
  }
  return { ...plan, runs, status: 'finished', progress: 1 };
}

export const run = (yaml, folder = ROOT) =>
  reportOf(yaml, folder).runs.map(({ result, ...planned }) => ({ ...planned, ...result }));

export function expectWithin(actual, expected, tolerance) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** Runs the built command in `folder`, with a result cache of that folder's own. */
export const tierbook = (folder, ...args) => spawnCommand(folder, join(folder, '.cache'), args);

/** Runs a notebook of `examples/` for its JSON. `.ci/run` names a cache, so that the validation need not run it again. */
export function runExample(name, ...flags) {
  const folder = folderWith();
  const args = ['run', join(ROOT, 'examples', name), '--json', ...flags];
  return spawnCommand(folder, process.env.TIERBOOK_EXAMPLE_CACHE ?? join(folder, '.cache'), args);
}

function spawnCommand(folder, cache, args) {
  const env = { ...process.env, TIERBOOK_CACHE: cache };
  return spawnSync(process.execPath, [join(ROOT, 'dist/cli.js'), ...args], {
    cwd: folder,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
}
