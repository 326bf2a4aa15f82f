import { readFileSync, statSync } from 'node:fs';
import type * as Sucrase from 'sucrase';
import { causeOf, InputError } from '../../schema/input-error';
import { decodeText } from '../../schema/text';

const MAX_FILE_BYTES = 2 ** 22;

/** A TypeScript file as JavaScript, or undefined if there is none. Every line stays where it was, for stack traces. */
export function compileFile(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Few notebooks have a plugin, so the rest do not wait for it to load.
  const { transform } = require('sucrase') as typeof Sucrase;
  try {
    if (stats.size > MAX_FILE_BYTES) throw new Error("a plugin's file is limited to 4 MiB");
    const { text } = decodeText(readFileSync(path));
    return transform(text, { transforms: ['typescript', 'imports'], disableESTransforms: true }).code;
  } catch (error) {
    const { line = 1 } = (error as { loc?: { line: number } }).loc ?? {};
    throw new InputError(causeOf(error).replace(/ \(\d+:\d+\)$/, ''), { file: path, line });
  }
}
