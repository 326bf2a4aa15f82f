import { expect, test } from 'vitest';
import { loadNotebook } from '../../core/notebook/notebook';
import { cell, folderWith, tierbook } from '../support';

const pluginWith = (declared) => `
import { defineLayer, options } from 'tierbook';
export default defineLayer({
  name: 'gate',
  description: 'Counts what passes.',
  options: options({}),
  ${declared}
  create(_, { below, meters }) {
    let passed = 0;
    meters.total('passed', 'number', () => passed);
    return { submit: (request) => (passed++, below.submit(request)) };
  },
});`;

const DECLARED =
  "meters: { passed: { label: 'Let through', dimension: 'number', description: '', shape: 'total' } },";

const notebook = (y) =>
  cell(`
    plugin: gate.ts
    ---
    { hierarchy: h, layers: [gate, device: optane-905p] }
    ---
    workload: w
    ---
    { experiment: e, run: w, on: h, requests: 100, chart: { y: ${y} } }`);

test.each([
  ['', 'gate.passed', []],
  ['', 'optane-905p.passd', ['unknown metric `optane-905p.passd`']],
  [DECLARED, 'gate.passd', ['did you mean `gate.passed`?']],
])("a plugin's meters are judged only if it declares them: case %#", (declared, y, warnings) => {
  const folder = folderWith({ 'gate.ts': pluginWith(declared) });
  const { diagnostics } = loadNotebook(Buffer.from(notebook(y)), folder, { allowPlugins: true });
  expect(diagnostics.map(({ message }) => message)).toEqual(
    warnings.map((each) => expect.stringContaining(each)),
  );
});

test("a plugin's declared meter is shown under its label", () => {
  const folder = folderWith({ 'gate.ts': pluginWith(DECLARED), 'n.tierbook': notebook('gate.passed') });
  expect(tierbook(folder, 'run', 'n.tierbook', '--allow-plugins').stdout).toMatch(/Let through[^]* 100\b/);
});
