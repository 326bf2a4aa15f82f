// What it would cost to keep only one hash table and list, or only one way to sequence I/O.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { printTable } from './harness';

const ROUNDS = 3;
const CASES = ['directory', 'keyTable', 'continuation', 'task', 'script'];

export function benchPrimitives() {
  const entryPoints = [join(__dirname, 'primitive-cases.ts')];
  const [{ text }] = buildSync({ entryPoints, bundle: true, platform: 'node', write: false }).outputFiles;
  const measure = (name) => Number(execFileSync(process.execPath, ['-', name], { input: text }));
  const rounds = Array.from({ length: ROUNDS }, () => CASES.map(measure));
  printTable(
    'Primitives: processor time for one operation',
    ['Case', ...rounds.map((_, i) => `Round ${i + 1}`)],
    CASES.map((name, i) => [name, ...rounds.map((round) => `${round[i].toFixed(0)} ns`)]),
  );
}
