// The files that a notebook reads. They are found from its text alone, so a notebook with errors still names them.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { escapePath, globSync } from 'tinyglobby';
import { includesOf } from '../workloads/fio/job-file';
import { readDocument } from './file/read';
import type { Node } from './nodes';
import { parseCell } from './yaml';

/** Keeps a half-typed `**` from walking a whole disk. */
const MAX_GLOB_DEPTH = 8;
/** Also as the end of a sweep's path, as in `workload.trace`. */
const FILE_KEY = /(?:^|\.)(trace|fio|calibrate|plugin)$/;
/** `![a plot](plot.png)`, or the `[plot]: plot.png` of a reference. */
const PICTURE = /(?:!\[[^\]]*\]\(|^ {0,3}\[[^\]]+\]:)\s*(?:<([^>]+)>|((?:[^\s()]|\([^\s()]*\))+))/gm;
const MAX_RESULTS_BYTES = 2 ** 26;

/** Results that Tierbook exported, which a pattern such as `*.json` is not meant to take in. */
function isExportedJson(path: string): boolean {
  try {
    const isSmallJson = path.endsWith('.json') && statSync(path).size < MAX_RESULTS_BYTES;
    return isSmallJson && readFileSync(path, 'latin1').startsWith('{"tierbook":');
  } catch {
    return false;
  }
}

/** The file that `written` names, the files of that folder, or those that match it. Relative to `folder`. */
export function filesMatching(written: string, folder: string): string[] {
  const path = resolve(folder, written);
  if (existsSync(path) && statSync(path).isFile()) return [written];
  const pattern = existsSync(path) ? `${escapePath(written)}/*` : written;
  return globSync(pattern, { cwd: folder, expandDirectories: false, deep: MAX_GLOB_DEPTH })
    .filter((file) => !isExportedJson(resolve(folder, file)))
    .sort();
}

/** `key` is the nearest key above `node` that takes a file. */
function filesUnder(node: Node, folder: string, key?: string): string[] {
  if (node.kind === 'list') return node.items.flatMap((item) => filesUnder(item, folder, key));
  if (node.kind === 'map')
    return [...node.entries].flatMap(([name, value]) =>
      filesUnder(value, folder, FILE_KEY.exec(name)?.[1] ?? key),
    );
  if (key === undefined || typeof node.value !== 'string' || node.value === '') return [];
  const paths = filesMatching(node.value.replaceAll('\\', '/'), folder).map((file) => resolve(folder, file));
  return key === 'fio' ? paths.flatMap((path) => [path, ...includesOf(path)]) : paths;
}

function picturesIn(prose: string, folder: string): string[] {
  return [...prose.matchAll(PICTURE)].map(([, bracketed, plain]) =>
    resolve(folder, unescape(bracketed ?? plain)),
  );
}

/** Its traces, job files with their includes, fio results, plugins and pictures, as absolute paths. */
export function inputsOf(bytes: Uint8Array, folder: string): string[] {
  return readDocument(bytes).cells.flatMap(({ kind, text, line }) =>
    kind === 'code'
      ? parseCell(text, line).flatMap(({ node }) => (node ? filesUnder(node, folder) : []))
      : picturesIn(text, folder),
  );
}
