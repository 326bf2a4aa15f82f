// Records a release for the tests beside this file: `npx tsx test/release/freeze.ts CHECKOUT`, on a built checkout of it.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { contributionsOf, exportsOf, flagsOf, jsonFieldsOf, outlineOf } from './surface';

const root = resolve(process.argv[2] ?? '.');
const read = (...path) => readFileSync(join(...path), 'utf8');
const folder = join(__dirname, JSON.parse(read(root, 'package.json')).version);
const notebook = join(folder, 'names.tierbook');

/** The names in the reference's headings and first columns, and their options, that no release's notebook uses. */
function unusedNames() {
  const notebooks = globSync('*/names.tierbook', { cwd: __dirname }).map((path) => read(__dirname, path));
  const used = new Set(notebooks.join(' ').match(/[\w+-]+/g));
  const names = [...read(root, 'docs/reference.md').matchAll(/(?:^\| |^### |<br>)`([^`:]+)/gm)];
  return [...new Set(names.map(([, name]) => name))].filter((name) => !used.has(name));
}

const unused = unusedNames();
if (!existsSync(notebook) || unused.length > 0) {
  console.error(`First write ${notebook}, with short runs that use what is new: ${unused.join(', ')}`);
  process.exit(1);
}

cpSync(join(root, 'examples'), join(folder, 'examples'), { recursive: true });
const { readDocument } = createRequire(__filename)(join(root, 'core/notebook/file/read.ts'));
const notebooks = globSync('examples/**/*.tierbook', { cwd: folder }).sort();
const surface = {
  cells: Object.fromEntries(
    notebooks.map((path) => [path, outlineOf(readDocument(readFileSync(join(folder, path))))]),
  ),
  flags: flagsOf(root),
  contributions: contributionsOf(root),
  exports: exportsOf(root),
  json: jsonFieldsOf(root, folder),
};
// A list to a line.
const text = JSON.stringify(surface, null, 2).replace(/\[\n[^]*?\n {4}\]/g, (list) =>
  list.replace(/\n */g, ' '),
);
writeFileSync(join(folder, 'surface.json'), `${text}\n`);
console.log(`Wrote ${folder}`);
