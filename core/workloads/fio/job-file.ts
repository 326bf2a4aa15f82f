// The syntax of a fio job file. It is only ever read, never run.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { decodeText } from '../../schema/text';

export interface FioOption {
  /** Empty for a bare flag. */
  value: string;
  line: number;
}

export interface FioJob {
  name: string;
  /** Its own options over those of the `[global]` sections above it. */
  options: Map<string, FioOption>;
}

const ALIASES: Record<string, string> = {
  readwrite: 'rw',
  blocksize: 'bs',
  blocksize_range: 'bsrange',
  ba: 'blockalign',
  io_limit: 'io_size',
  timeout: 'runtime',
  wait_for_previous: 'stonewall',
  fileoffset: 'offset',
};

/** Every file that a job file includes, however deeply, and whatever else is wrong with it. */
export function includesOf(path: string): string[] {
  const found = new Set([path]);
  for (const file of found) {
    if (!existsSync(file) || !statSync(file).isFile() || statSync(file).size > 2 ** 20) continue;
    for (const [, name] of decodeText(readFileSync(file)).text.matchAll(/^\s*include\s+([^;#\r\n]+)/gim))
      found.add(resolve(dirname(file), name.trim()));
  }
  return [...found].slice(1);
}

export function parseJobFile(text: string, file: string): FioJob[] {
  const globals = new Map<string, FioOption>();
  const jobs: FioJob[] = [];
  let current: Map<string, FioOption> | undefined;
  for (const [index, raw] of text.split(/\r\n?|\n/).entries()) {
    const content = raw.replace(/[;#].*/, '').trim();
    const fail = (message: string): InputError => new InputError(message, { file, line: index + 1 });
    const section = /^\[(.+)\]$/.exec(content)?.[1].trim();
    if (section !== undefined) {
      current = section.toLowerCase() === 'global' ? globals : new Map(globals);
      if (current !== globals) jobs.push({ name: section, options: current });
    } else if (content !== '') {
      if (/^include\s/i.test(content)) throw fail('`include` is not followed; paste that file in');
      const [, key, value = ''] = /^(\w+)\s*(?:=\s*(.*))?$/.exec(content) ?? [];
      if (key === undefined) throw fail(`${quote(content)} is neither a \`[job]\` nor an \`option=value\``);
      if (current === undefined) throw fail('an option needs a `[job]` or `[global]` line above it');
      const name = key.toLowerCase();
      const canonical = Object.hasOwn(ALIASES, name) ? ALIASES[name] : name;
      // Set anew, so that the map's order shows which of two rival options came last.
      current.delete(canonical);
      current.set(canonical, { value, line: index + 1 });
    }
  }
  if (jobs.length === 0) throw new InputError(`${quote(file)} has no \`[job]\` section`);
  return jobs;
}
