// The syntax of a fio job file. It is only ever read, never run.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { causeOf, type FilePlace, InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { decodeText } from '../../schema/text';
import { isCommand, readCommands, type Statement } from './command-line';
import { canonicalName } from './known-options';
import { expand, unsetIn, type Variables } from './variables';

const MAX_FILE_BYTES = 2 ** 20;
const MAX_INCLUDE_DEPTH = 32;
const MAX_INCLUDED_BYTES = 2 ** 22;
const INCLUDE = /^include\s+(.+)/i;

export interface FioOption {
  /** Empty for a bare flag. */
  value: string;
  /** Absent for one that the notebook gives. */
  place?: FilePlace;
}

export interface FioJob {
  name: string;
  /** Its own options over those of the `[global]` sections above it. */
  options: Map<string, FioOption>;
}

/** A job file's path, or a command that is written in the notebook. */
export type JobSource = { path: string } | { command: string };

/** What messages call a command that is in no file. */
export const COMMAND_NAME = 'the fio command';

function readText(path: string): string {
  const stats = statSync(path);
  if (!stats.isFile()) throw new InputError('it is not an ordinary file');
  if (stats.size > MAX_FILE_BYTES) throw new InputError('a fio job file is limited to 1 MiB');
  return decodeText(readFileSync(path)).text;
}

const linesOf = (text: string): string[] =>
  text.split(/\r\n?|\n/).map((raw) => raw.replace(/[;#].*/, '').trim());

/** fio looks in the folder that it is run from, taken to be the first file's, and then beside the including file. */
function includedPath(name: string, includer: string, first: string): string {
  const paths = [first, includer].map((file) => resolve(dirname(file), name.replaceAll('\\', '/')));
  return paths.find((path) => existsSync(path)) ?? paths[1];
}

/** Every file that a job file includes, however deeply, and whatever else is wrong with it. */
export function includesOf(path: string): string[] {
  const found = new Set([path]);
  for (const file of found) {
    if (!existsSync(file) || !statSync(file).isFile() || statSync(file).size > MAX_FILE_BYTES) continue;
    for (const line of linesOf(readText(file))) {
      const name = INCLUDE.exec(line)?.[1];
      if (name !== undefined) found.add(includedPath(name, file, path));
    }
  }
  return [...found].slice(1);
}

function readIni(text: string, first: string): (Statement & FilePlace)[] {
  let includedBytes = 0;
  const read = (content: string, file: string, depth: number): (Statement & FilePlace)[] =>
    linesOf(content).flatMap((written, index) => {
      const place = { file, line: index + 1 };
      const section = /^\[(.+)\]$/.exec(written)?.[1].trim();
      const name = INCLUDE.exec(written)?.[1];
      if (section !== undefined && depth > 0)
        throw new InputError('fio allows no `[job]` or `[global]` line in an included file', place);
      if (section !== undefined) return [{ section, ...place }];
      if (name === undefined) return written === '' ? [] : [{ option: written, ...place }];
      const path = includedPath(name, file, first);
      let included: string;
      try {
        included = readText(path);
      } catch (error) {
        throw new InputError(`cannot read the included ${quote(name)}: ${causeOf(error)}`, place);
      }
      if (depth === MAX_INCLUDE_DEPTH)
        throw new InputError('these files include each other without end', place);
      if ((includedBytes += included.length) > MAX_INCLUDED_BYTES)
        throw new InputError('what a job file includes is limited to 4 MiB', place);
      return read(included, path, depth + 1);
    });
  return read(text, first, 0);
}

export const lackOfValue = (name: string): string =>
  `uses the variable ${quote(name)}, which has no value; put ${quote(`variables: { ${name}: VALUE }`)} beside \`fio\``;

/** Set anew, so that the map's order shows which of two rival options came last. */
export function setOption(options: FioJob['options'], name: string, option: FioOption): void {
  options.delete(canonicalName(name));
  options.set(canonicalName(name), option);
}

function addOption(options: FioJob['options'] | undefined, text: string, place: FilePlace): void {
  const [, key, value = ''] = /^([\w-]+)\s*(?:=\s*(.*))?$/s.exec(text) ?? [];
  const [unset] = unsetIn(text);
  if (key === undefined)
    throw new InputError(
      `${quote(text)} ${unset ? lackOfValue(unset) : 'is neither a `[job]` nor an `option=value`'}`,
      place,
    );
  if (options === undefined)
    throw new InputError('an option needs a `[job]` or `[global]` line above it', place);
  setOption(options, key, { value, place });
}

export function readJobs(source: JobSource, variables: Variables): FioJob[] {
  const [file, text] =
    'path' in source ? [source.path, readText(source.path)] : [COMMAND_NAME, source.command];
  const statements = isCommand(text)
    ? readCommands(text, file, variables).map((statement) => ({ ...statement, file }))
    : readIni(text, file);
  const jobs: FioJob[] = [];
  let globals: FioJob['options'] = new Map();
  let current: FioJob['options'] | undefined;
  let startsCommand = false;
  for (const statement of statements) {
    const place = { file: statement.file, line: statement.line };
    if ('isNewCommand' in statement) {
      current = globals = new Map();
      startsCommand = true;
    } else if ('option' in statement) {
      const option = expand(statement.option, variables).trim();
      if (option !== '') addOption(current, option, place);
    } else if (/^global/i.test(statement.section)) {
      current = globals;
    } else {
      current = new Map(globals);
      if (startsCommand) current.set('stonewall', { value: '', place });
      startsCommand = false;
      jobs.push({ name: expand(statement.section, variables) || 'job', options: current });
    }
  }
  if (jobs.length === 0) throw new InputError(`${quote(file)} has no \`[job]\` section`);
  return jobs;
}
