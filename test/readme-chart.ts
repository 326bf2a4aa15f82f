// Exports the chart of the README's notebook as the README's picture.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const out = mkdtempSync(join(tmpdir(), 'tierbook-readme-'));
try {
  // Any Markdown file with `yaml` fences is a notebook, the README included.
  const run = ['dist/cli.js', 'run', 'README.md', '--out', out, '--format', 'png', '--dpi', '120'];
  execFileSync(process.execPath, [...run, ...process.argv.slice(2)], { cwd: root, stdio: 'inherit' });
  copyFileSync(join(out, readdirSync(out)[0]), join(root, 'docs/first-chart.png'));
} finally {
  rmSync(out, { recursive: true });
}
