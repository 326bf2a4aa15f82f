import { linkSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ProtectedFiles } from '../../core/charts/export/protected-files';
import { cell, folderWith, tierbook } from '../support';

const TRACE = 'offset,size\n0,4096\n8192,4096\n';

function guardOf(folder, text, plugins = []) {
  const kept = new ProtectedFiles([
    { path: join(folder, 'open.md'), folder, bytes: Buffer.from(text), plugins },
  ]);
  return (name) => {
    try {
      kept.insistOnFree(join(folder, name));
      return false;
    } catch {
      return true;
    }
  };
}

test('the command gives an export another name rather than replace a trace, and reuses that name', () => {
  const folder = folderWith({
    'orders.csv': TRACE,
    'n.tierbook': cell(`
      { workload: w, trace: orders.csv }
      ---
      { experiment: orders, run: w, on: optane-905p }
      ---
      { experiment: orders-2, run: w, on: sata-ssd }`),
  });
  const exportHere = () =>
    tierbook(folder, 'run', 'n.tierbook', '--jobs', '1', '--out', '.', '--format', 'csv');
  exportHere();
  expect(exportHere()).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(
      '`orders.csv` is read by `n.tierbook`, so the export is named `orders-3.csv`',
    ),
  });
  expect(readFileSync(join(folder, 'orders.csv'), 'utf8')).toBe(TRACE);
  expect(readdirSync(folder).filter((name) => name.endsWith('.csv'))).toHaveLength(3);
});

test('every kind of input is kept, even where the notebook has errors, and other files are not', () => {
  const inputs = {
    'open.md': '',
    'a.csv': TRACE,
    'swept.csv': TRACE,
    'jobs/j.fio': '[a]\ninclude sub/common.csv ; shared\n',
    'jobs/sub/common.csv': 'include deeper.csv',
    'jobs/sub/deeper.csv': 'include common.csv',
    'results/one.json': '{}',
    'more/two.json': '{}',
    'p.ts': '',
    'imported.ts': '',
    'my plot.svg': '',
    'Other.TIERBOOK': cell('{ workload: w, trace: theirs.csv }'),
    'theirs.csv': TRACE,
    'far/n.tierbook': cell('{ workload: w, trace: far.csv }'),
    'far/far.csv': TRACE,
  };
  const others = { 'old.csv': '', 'results/exported.json': '{"tierbook":1,"experiments":[]}' };
  const folder = folderWith({ ...inputs, ...others });
  const isKept = guardOf(
    folder,
    `![a plot](my%20plot.svg)\n\n${cell(`
      { workload: w, nonsense: 1, tenants: { t: { trace: a.csv } } }
      ---
      { workload: j, fio: jobs\\j.fio }
      ---
      { device: d, calibrate: ['results/*.json', more] }
      ---
      plugin: p.ts
      ---
      { experiment: e, sweep: { workload.trace: [swept.csv] } }`)}`,
    [{ source: { code: { [join(folder, 'imported.ts')]: '' } } }],
  );
  expect(Object.keys(inputs).filter((name) => !isKept(name))).toEqual([]);
  expect([...Object.keys(others), 'new.csv'].filter(isKept)).toEqual([]);
});

test('an input is kept under any of its names', () => {
  const folder = folderWith({ 'data/real.csv': TRACE, 'data/REAL.csv': TRACE, 'far/n.tierbook': '' });
  symlinkSync('data/real.csv', join(folder, 'named.csv'));
  symlinkSync('data', join(folder, 'linked'));
  symlinkSync('far/n.tierbook', join(folder, 'n.html'));
  linkSync(join(folder, 'data/real.csv'), join(folder, 'hard.csv'));
  const isKept = guardOf(folder, cell('{ workload: w, trace: named.csv }'));
  const names = ['named.csv', 'data/real.csv', 'data/REAL.csv', 'linked/real.csv', 'hard.csv', 'n.html'];
  expect(names.filter((name) => !isKept(name))).toEqual([]);
});
