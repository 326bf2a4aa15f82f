import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runBundle } from '../../core/cli/code-cache';
import { folderWith } from '../support';

test('bytecode is not used for a bundle that has changed, even at the same length, nor if it is damaged', () => {
  const bundle = join(folderWith({ 'a.js': 'globalThis.bundleSays = 1;' }), 'a.js');
  runBundle(bundle)();
  writeFileSync(bundle, 'globalThis.bundleSays = 2;');
  runBundle(bundle)();
  expect(globalThis.bundleSays).toBe(2);
  writeFileSync(`${bundle}.cache`, readFileSync(`${bundle}.cache`).fill(0xff, 40));
  globalThis.bundleSays = 0;
  runBundle(bundle);
  expect(globalThis.bundleSays).toBe(2);
});
