// Makes tierbook.vsix from a build, with a README and a changelog that work on the extension's page.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { createVSIX } from '@vscode/vsce';
import { onePage } from './page';

/** Returns the page's path. The plain file is kept too, for the manual. */
function prepare(name: string, mayJoin: (page: string) => boolean): string {
  mkdirSync('dist/page', { recursive: true });
  writeFileSync(`dist/page/${name}`, onePage('.', name, mayJoin));
  cpSync(name, `dist/manual/${name}`);
  return `dist/page/${name}`;
}

void createVSIX({
  packagePath: 'tierbook.vsix',
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
  readmePath: prepare('README.md', (page) => page.endsWith('.md')),
  changelogPath: prepare('CHANGELOG.md', () => false),
});
