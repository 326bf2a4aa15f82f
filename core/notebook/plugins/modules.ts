// Runs a plugin's files. Their code travels with each run, so a worker runs just what was hashed.
import { createRequire, isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import { runInNewContext, runInThisContext } from 'node:vm';
import { causeOf, InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';

/** A plugin's first file, and the JavaScript of every file that it loads, by absolute path. */
export interface PluginSource {
  path: string;
  code: Record<string, string>;
}

const LOAD_TIMEOUT_MS = 5000;
const ENDINGS = ['', '.ts', '.js', '/index.ts'];

/** The error at the innermost line of a plugin that it passed through, if it did. */
export function blamePlugin(error: unknown, sources: PluginSource[] = []): InputError | undefined {
  if (error instanceof InputError && error.place) return error;
  const paths = sources.flatMap(({ code }) => Object.keys(code));
  for (const frame of String((error as Error | undefined)?.stack).split('\n')) {
    const file = /^\s+at /.test(frame) ? paths.find((path) => frame.includes(`${path}:`)) : undefined;
    if (file === undefined) continue;
    const line = parseInt(frame.slice(frame.indexOf(file) + file.length + 1), 10);
    return new InputError((error as Error).message, { file, line });
  }
  return undefined;
}

/**
 * Returns the first file's exports. `library` is what importing `tierbook` gives. With `compile`, which
 * gives undefined for no such file, `source.code` is filled in as files are imported.
 */
export function runModules(
  source: PluginSource,
  library: object,
  compile = (path: string): string | undefined => source.code[path],
): object {
  const modules = new Map<string, { exports: object }>();
  const load = (path: string): { exports: object } | undefined => {
    const code = modules.has(path) ? undefined : compile(path);
    if (code === undefined) return modules.get(path);
    const module = { exports: {} };
    modules.set(path, module);
    source.code[path] = code;
    const wrapped = `(function (exports, module, require) {${code}\n})`;
    const body = runInThisContext(wrapped, { filename: path }) as (...parts: unknown[]) => void;
    body(module.exports, module, (name: string) => importFrom(path, name));
    return module;
  };
  const importFrom = (importer: string, name: string): unknown => {
    if (name === 'tierbook') return library;
    if (isBuiltin(name)) return createRequire(importer)(name);
    const written = name.startsWith('.')
      ? [...ENDINGS.map((end) => name + end), name.replace(/\.js$/, '.ts')]
      : [];
    for (const each of written) {
      const module = load(resolve(dirname(importer), each));
      if (module) return module.exports;
    }
    throw new Error(
      `cannot import ${quote(name)}; a plugin can import \`tierbook\`, Node's modules, and its own files`,
    );
  };
  try {
    // Only code that a script starts can be timed out.
    const start = (): object => load(source.path)?.exports ?? {};
    return runInNewContext('start()', { start }, { timeout: LOAD_TIMEOUT_MS }) as object;
  } catch (error) {
    const isTimeout = (error as { code?: string } | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    const cause = isTimeout ? `it did not load within ${LOAD_TIMEOUT_MS / 1000} s` : causeOf(error);
    throw blamePlugin(error, [source]) ?? new InputError(cause, { file: source.path, line: 1 });
  }
}
