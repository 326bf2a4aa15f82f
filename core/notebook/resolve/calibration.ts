import { existsSync, readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { readFioResults } from '../../devices/calibration/fio-results';
import { type Calibration, fitPoints } from '../../devices/calibration/fit';
import { causeOf } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { decodeText } from '../../schema/text';
import { plural } from '../../schema/units';
import { problemAt, Problems } from '../diagnostics';
import { filesMatching } from '../inputs';
import { itemsOf, nameOf, type Node } from '../nodes';
import type { Scope } from './scope';

const MIN_POINTS = 3;
/** Of a folder's files, those that may be results. fio's own logs, such as `a_lat.1.log`, are not. */
const RESULT_NAME = /(?<!_(bw|iops|[sc]?lat)(\.\d+)?)\.(json|txt|out|output|log|results?)$/i;
const MAX_RESULT_FILES = 2000;
const MAX_RESULT_BYTES = 64 * 2 ** 20;

function resultFiles(node: Node, folder: string): string[] {
  const written = nameOf(node, 'some fio results, such as `results/*.json`,').replaceAll('\\', '/');
  const path = resolve(folder, written);
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  const files = filesMatching(written, folder).filter((file) => !isFolder || RESULT_NAME.test(file));
  if (files.length === 0 && isFolder)
    throw problemAt(
      node.place,
      `the folder ${quote(written)} has no fio results, such as \`.json\` or \`.txt\` files, directly in it`,
    );
  if (files.length === 0)
    throw problemAt(node.place, `no file matches ${quote(written)}; paths are relative to the notebook`);
  if (files.length > MAX_RESULT_FILES)
    throw problemAt(
      node.place,
      `${quote(written)} matches more than the limit of ${plural(MAX_RESULT_FILES, 'file')}`,
    );
  return files;
}

/** Reads and fits the fio results that `node` names. Those that cannot be used become warnings. */
export function calibrate(node: Node, scope: Scope): Calibration {
  return scope.inspect(node, ['calibrate', node], () => {
    const files = new Set(itemsOf(node).flatMap((item) => resultFiles(item, scope.folder)));
    const causes: string[] = [];
    const points = [...files].flatMap((file) => {
      let text: string;
      try {
        const path = resolve(scope.folder, file);
        if (statSync(path).size > MAX_RESULT_BYTES) throw new Error('it is larger than the limit of 64 MiB');
        text = decodeText(readFileSync(path)).text;
      } catch (error) {
        causes.push(`${file} is left out: ${causeOf(error)}`);
        return [];
      }
      return readFioResults(text, file, (cause) => causes.push(cause));
    });
    if (points.length < MIN_POINTS) {
      const shortage = `calibration needs at least ${MIN_POINTS} usable results, and has ${points.length}; \`tierbook fio-job\` writes a sweep that measures more`;
      throw new Problems(
        [shortage, ...causes].flatMap((message) => problemAt(node.place, message).diagnostics),
      );
    }
    for (const cause of causes) scope.warn(node, cause);
    return { points, ...fitPoints(points), warnings: causes };
  });
}
