import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mix32, Random } from '../../core/engine/random';
import { ZipfRanks } from '../../core/workloads/patterns/zipf';

export const OBJECTS = 1_000_000;
const CHUNK = 100_000;

function asBinary(ids, first) {
  const words = new Int32Array(6 * ids.length);
  for (let i = 0; i < ids.length; i++) {
    words[6 * i] = (first + i) / 1e4;
    words[6 * i + 1] = ids[i];
    words[6 * i + 3] = 4096;
    words[6 * i + 4] = words[6 * i + 5] = -1;
  }
  return words;
}

const asCsv = (ids, first) =>
  (first === 0 ? 'time,id,size\n' : '') +
  ids.map((id, i) => `${Math.floor((first + i) / 1e4)},${id},4096\n`).join('');

/**
 * A Zipf(1) trace over a million scattered 32-bit ids, made once in the temporary folder. Its path has
 * `data/trace.` in it, for which libCacheSim picks its smaller, and here quicker, hash table.
 */
export function zipfTrace(requests, extension) {
  const folder = join(tmpdir(), `tierbook-bench-${requests}`, 'data');
  const path = join(folder, `trace.${extension}`);
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  const file = openSync(`${path}.part`, 'w');
  const ranks = new ZipfRanks(OBJECTS, 1, new Random(1, 'bench'));
  for (let first = 0; first < requests; first += CHUNK) {
    const ids = Array.from(
      { length: Math.min(CHUNK, requests - first) },
      () => mix32(ranks.next() + 1) >>> 0,
    );
    writeSync(file, (extension === 'csv' ? asCsv : asBinary)(ids, first));
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}
