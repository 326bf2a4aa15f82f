import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { Linter } from 'eslint';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { importsPointInward } from '../.ci/imports-point-inward.mjs';
import { ROOT } from './support';

test.each([
  ['core/layers/a.js', '../engine/request', 0],
  ['core/devices/a.js', '../schema/fields', 0],
  ['core/engine/a.js', '../layers/registry', 1],
  ['core/devices/a.js', '../notebook/notebook', 1],
  ['core/workloads/a.js', '../eviction/lru', 1],
  ['core/notebook/a.js', '../language/hover', 1],
  ['core/charts/export/a.js', '../drawing/theme', 0],
  ['core/charts/figures/a.js', '../drawing/theme', 1],
  ['core/layers/file/nova/a.js', '../../shared/costs', 0],
  ['core/layers/file/nvpc/a.js', '../page-cache/pages', 0],
  ['core/layers/file/nova/a.js', '../ext4/layout', 1],
  ['core/layers/file/nova/a.js', '../../registry', 1],
  ['core/layers/shared/a.js', '../block/cache/cache', 1],
  ['webview/a.js', '../extension/main', 1],
  ['core/cli/a.js', 'vscode', 1],
])('the lint rule finds in %s importing %s %i faults', (file, specifier, faults) => {
  const config = {
    plugins: { own: { rules: { inward: importsPointInward } } },
    rules: { 'own/inward': 'error' },
  };
  expect(new Linter({ cwd: ROOT }).verify(`import '${specifier}';`, config, join(ROOT, file))).toHaveLength(
    faults,
  );
});

test('no file imports itself through others, even for a type', () => {
  const importsOf = (file) =>
    [...readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']*)'/g)].map(([, path]) =>
      posix.join(posix.dirname(file), `${path}.ts`),
    );
  const files = new Set(globSync('{core,extension,webview}/**/*.ts', { cwd: ROOT }));
  const cleared = new Set();
  const circles = [];
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    else if (files.has(file) && !cleared.has(file))
      for (const next of importsOf(file)) visit(next, [...trail, file]);
    cleared.add(file);
  };
  for (const file of files) visit(file, []);
  expect(files.size).toBeGreaterThan(400);
  expect(circles).toEqual([]);
});
