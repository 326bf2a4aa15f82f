// A notebook that a release saved opens whole, and runs.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readDocument } from '../../core/notebook/file/read';
import { writeDocument } from '../../core/notebook/file/write';
import { loadNotebook } from '../../core/notebook/notebook';
import { bundledSimulator } from '../bundle-simulator';
import { RELEASES } from './releases';
import { outlineOf } from './surface';

const BRIEFLY = { warmup: { requests: 0 }, length: { requests: 20 }, cuts: 2, standAlone: false };

const NOTEBOOKS = RELEASES.flatMap(({ version, folder, cells }) =>
  Object.entries(cells).map(([path, outline]) => [`${version}/${path}`, join(folder, path), outline]),
);

/** The first run of each workload on each hierarchy. */
const samplesOf = ({ runs }) =>
  runs.filter(
    (run) => run === runs.find((each) => each.hierarchy === run.hierarchy && each.workload === run.workload),
  );

describe.each(NOTEBOOKS)('%s', (_, path, outline) => {
  const bytes = readFileSync(path);

  test('opens with every cell and all its text, and saves the same bytes', () => {
    const document = readDocument(bytes);
    expect([outlineOf(document), document.diagnostics]).toEqual([outline, []]);
    const text = String(bytes).replace(/^---\ntierbook: \d+\n---\n|^```(yaml)?$|^<!-- -->$/gm, '');
    const words = (each) => each.match(/\S+/g).filter((word) => word !== '```');
    expect(words(document.cells.map((cell) => cell.text).join('\n'))).toEqual(words(text));
    // The editor keeps a document as JSON.
    expect(Buffer.from(writeDocument(JSON.parse(JSON.stringify(document))).bytes).equals(bytes)).toBe(true);
  });

  test('has no error, and each of its experiments runs', () => {
    const { definitions, diagnostics } = loadNotebook(bytes, dirname(path), { allowPlugins: true });
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    const experiments = definitions.filter(({ kind }) => kind === 'experiment');
    expect(experiments.length).toBe(String(bytes).match(/^(\{ )?experiment: /gm).length);
    for (const { name, plan } of experiments) {
      for (const { spec, hierarchy, workload } of samplesOf(plan)) {
        const { metrics } = bundledSimulator().simulate({ ...spec, ...BRIEFLY });
        expect(metrics.requests, `${name}: ${workload} on ${hierarchy}`).toBeGreaterThan(0);
      }
    }
  });
});
