// Pasted `fio --name=…` commands. They are only ever read, never run.
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { FLAGS, isKnown, OPTION_NAMES } from './known-options';
import type { Variables } from './variables';

/** A `[job]` line, an option, or the start of another command, whose jobs wait for those before. */
export type Statement = { line: number } & (
  { section: string } | { option: string } | { isNewCommand: true }
);

interface Word {
  text: string;
  line: number;
}

/** Options of the command, and not of its jobs. The first lot take a value. */
const OWN_WITH_VALUE =
  /^(output|output-format|eta|eta-newline|eta-interval|status-interval|terse-version|alloc-size|max-jobs|debug|aux-path|idle-prof|client|trigger[\w-]*)$/;
const OWN_FLAG =
  /^(minimal|readonly|append-terse|bandwidth-log|latency-log|warnings-fatal|showcmd|parse-only)$/;
const PROGRAM = /^(?:.*[\\/])?fio(?:\.exe)?$/i;
/** Web pages turn `--` into a dash. */
const DASHES = /^(?:--?|[–—−]-?)(?=[a-z])/i;
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;
/** A line that goes on, a comment, a redirection, the end of a command, or a word. */
const TOKEN =
  /([\\^`][ \t]*\n|\\[ \t])|(#.*)|(\d?>>?&?[ \t]*\S+)|([\n;|&])|((?:"[^"]*"|'[^']*'|\\\S|[^\s;|&\\>])+)/g;

/** A job file has sections, and a command has none. */
export const isCommand = (text: string): boolean =>
  !/^\s*\[.*\]\s*([;#].*)?$/m.test(text) &&
  /(^|\s)(--?|[–—])name[=\s]|(^|[\s/\\])fio(\.exe)?[\s\\^`]+[-–—]/i.test(text);

/** As a shell would split it. A line that starts with an option goes on from the one before, with or without a `\`. */
function commandsIn(text: string): Word[][] {
  const commands: Word[][] = [[]];
  let line = 1;
  // A prompt of `#` looks like a comment, but a file with nothing else in it can only mean that command.
  const isAllComments = !/^[ \t]*[^#\s].*fio(\.exe)?\s/m.test(text) && !/^[ \t]*fio\s/m.test(text);
  const plain = isAllComments ? text.replace(/^[ \t]*#(?=\s*(sudo\s+)?fio\s)/gm, '') : text;
  for (const [token, , , , end, word] of plain.replace(/\r\n?/g, '\n').matchAll(TOKEN)) {
    if (end !== undefined) commands.push([]);
    if (word !== undefined) {
      while (commands.length > 1 && commands.at(-1)?.length === 0 && DASHES.test(word)) commands.pop();
      commands.at(-1)?.push({ text: word.replace(/["“”]([^"“”]*)["“”]|'([^']*)'/g, '$1$2'), line });
    }
    line += token.split('\n').length - 1;
  }
  return commands;
}

/** fio takes any start of an option's name that is the start of no other. */
function fullName(written: string): string {
  const longer = isKnown(written) ? [] : OPTION_NAMES.filter((name) => name.startsWith(written));
  return longer.length === 1 ? longer[0] : written;
}

function statementsOf(words: Word[], file: string): Statement[] {
  const statements: Statement[] = [];
  for (let word; (word = words.shift());) {
    const { text, line } = word;
    const fail = (cause: string): InputError => new InputError(`${quote(text)} ${cause}`, { file, line });
    if (!DASHES.test(text))
      throw fail('is no option. If it is a job file, name that as `fio`, with any options under `options`');
    const [written, given] = text.replace(DASHES, '').split(/=(.*)/s) as [string, string?];
    if (written === 'section') throw fail('picks from a job file; copy that section to a file of its own');
    const key = OWN_WITH_VALUE.test(written) ? written : fullName(written);
    const hasNext = words.length > 0 && !DASHES.test(words[0].text);
    const takesNext =
      hasNext && !OWN_FLAG.test(key) && (!FLAGS.includes(key) || /^[01]$/.test(words[0].text));
    const value = given ?? (takesNext ? words.shift()?.text : undefined);
    if (key === 'name') statements.push({ section: value ?? '', line });
    else if (!OWN_WITH_VALUE.test(key) && !OWN_FLAG.test(key))
      statements.push({ option: value === undefined ? key : `${key}=${value}`, line });
  }
  return statements;
}

/** Of every fio command in the text. Its own `NAME=value` lines give variables that `given` lacks. */
export function readCommands(text: string, file: string, given: Variables): Statement[] {
  const own = new Map<string, string>();
  const valueOf = (name: string): string | undefined =>
    Object.hasOwn(given, name) ? given[name] : own.get(name);
  const filled = (word: Word): Word => ({
    ...word,
    text: word.text.replace(
      /\$(?:\{(\w+)(?::?-([^}]*))?\}|(\w+))/g,
      (_, braced?: string, fallback?: string, bare = '') =>
        valueOf(braced ?? String(bare)) ?? fallback ?? `\${${braced ?? String(bare)}}`,
    ),
  });
  return commandsIn(text).flatMap((written) => {
    const words = written.map(filled);
    const program = words.findIndex((word) => PROGRAM.test(word.text) && !word.text.includes('='));
    if (['for', 'while'].includes(words[0]?.text))
      throw new InputError(
        'a loop is not followed; give one command, and sweep its `workload.variables.NAME`',
        {
          file,
          line: words[0].line,
        },
      );
    for (const word of program < 0 ? words : words.slice(0, program)) {
      const [, name, value] = ASSIGNMENT.exec(word.text) ?? [];
      if (name !== undefined) own.set(name, value);
    }
    const rest = words.slice(
      DASHES.test(words[0]?.text ?? '') ? 0 : program < 0 ? words.length : program + 1,
    );
    if (!rest.some((word) => DASHES.test(word.text))) return [];
    const { line } = rest[0];
    const statements = statementsOf(rest, file);
    if (!statements.some((each) => 'section' in each))
      throw new InputError('this command has no `--name`, so fio would run no job; add one', { file, line });
    return [{ isNewCommand: true, line }, ...statements];
  });
}
