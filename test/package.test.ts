import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { ROOT } from './support';

test('the extension is under 5 MB, with an icon, a licence and no native module, and wakes only for its notebooks', () => {
  const bytes = readFileSync(join(ROOT, 'tierbook.vsix'));
  const files = unzipSync(bytes);
  const { icon, activationEvents } = JSON.parse(Buffer.from(files['extension/package.json']));
  expect(bytes.length).toBeLessThan(5e6);
  expect(Object.keys(files)).toEqual(expect.arrayContaining([`extension/${icon}`, 'extension/LICENSE.txt']));
  expect(Object.keys(files).filter((name) => name.endsWith('.node'))).toEqual([]);
  expect(activationEvents).toEqual(['onNotebook:tierbook']);
});
