import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import MarkdownIt from 'markdown-it';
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

test("each picture on the extension's page is data, and each link leads to the web or to a place on that page", () => {
  const files = unzipSync(readFileSync(join(ROOT, 'tierbook.vsix')));
  const html = new MarkdownIt({ html: true }).render(Buffer.from(files['extension/readme.md']).toString());
  const valuesOf = (name) =>
    [...html.matchAll(new RegExp(` ${name}="([^"]*)"`, 'g'))].map(([, value]) => value);
  const places = new Set(valuesOf('id').map((id) => `#${id}`));
  expect(valuesOf('src')[0]).toMatch(/^data:image\/png;base64,iVBOR/);
  expect(valuesOf('src').filter((source) => !source.startsWith('data:'))).toEqual([]);
  expect(valuesOf('href')).toContain('#docs-editor-md');
  expect(valuesOf('href').filter((link) => !/^https?:/.test(link) && !places.has(decodeURI(link)))).toEqual(
    [],
  );
  expect(Buffer.from(files['extension/dist/manual/README.md'])).toEqual(
    readFileSync(join(ROOT, 'README.md')),
  );
});
