// What a built checkout offers its users, as lists of names. `freeze.ts` records them, and the tests look for them again.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';

const require = createRequire(__filename);

/** The command's output. A failed run or check throws. */
function outputOf(root, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(root, 'dist/cli.js'), ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`tierbook ${args.join(' ')} ended with ${status}:\n${stderr}`);
  return stdout;
}

const matchesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);

/** By subcommand. */
export function flagsOf(root) {
  const help = outputOf(root, '--help');
  const flagsIn = (text) => matchesIn(text, /^ {2}(?:-\w, )?(--[\w-]+)/gm);
  const commands = matchesIn(help.split('Commands:')[1], /^ {2}(?!help)([\w-]+)/gm);
  return Object.fromEntries([
    ['tierbook', flagsIn(help)],
    ...commands.map((command) => [command, flagsIn(outputOf(root, command, '--help'))]),
  ]);
}

/**
 * The fields of `--json` for a folder's notebooks, with their types, by the path that leads to them.
 * A list has the fields of all its items.
 */
export function jsonFieldsOf(root, folder) {
  const fields = {};
  const visit = (value, path) => {
    if (Array.isArray(value)) return value.forEach((item) => visit(item, `${path}[]`));
    if (typeof value !== 'object' || value === null) return;
    for (const [key, each] of Object.entries(value)) {
      // JSON writes a number that is not finite as null.
      const type = Array.isArray(each) ? 'list' : each === null ? 'number' : typeof each;
      (fields[path] ??= new Set()).add(`${key}: ${type}`);
      visit(each, `${path}.${key}`);
    }
  };
  for (const notebook of globSync('*.tierbook', { cwd: folder, absolute: true }).sort())
    visit(JSON.parse(outputOf(root, 'run', notebook, '--json', '--no-cache', '--jobs', '1')), 'results');
  return Object.fromEntries(Object.entries(fields).map(([path, names]) => [path, [...names]]));
}

/** What the manifest gives VS Code and npm. */
export function contributionsOf(root) {
  const { name, publisher, bin, exports, contributes } = JSON.parse(
    readFileSync(join(root, 'package.json'), 'utf8'),
  );
  const settings = Object.entries(contributes.configuration.properties);
  return {
    package: [`${publisher}.${name}`, ...Object.keys(bin), ...Object.keys(exports)],
    commands: contributes.commands.map(({ command }) => command),
    settings: settings.map(([key, setting]) => `${key}: ${setting.type} = ${setting.default}`),
    notebooks: contributes.notebooks.flatMap(({ type, selector }) =>
      selector.map(({ filenamePattern }) => `${type}: ${filenamePattern}`),
    ),
  };
}

/** Each name that the library exports, with the public members of those that are the project's own classes and types. */
export function exportsOf(root) {
  const ts = require('typescript');
  const entry = join(root, 'core/index.ts');
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.Preserve,
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2023.d.ts'],
    types: [],
  });
  const checker = program.getTypeChecker();
  const built = require(join(root, 'dist/index.js'));
  const isPublic = ({ declarations: [declaration] = [] }) =>
    declaration !== undefined &&
    !declaration.getSourceFile().isDeclarationFile &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  const membersOf = (type, prefix) =>
    checker
      .getPropertiesOfType(type)
      .filter(isPublic)
      .map(({ name }) => prefix + name);
  return Object.fromEntries(
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))).map((exported) => {
      const { name, flags } = exported;
      const symbol = flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const asValue = name in built ? membersOf(checker.getTypeOfSymbol(symbol), name + '.') : [];
      const asType = symbol.flags & ts.SymbolFlags.Type && checker.getDeclaredTypeOfSymbol(symbol);
      return [
        name,
        [
          ...(name in built ? [typeof built[name], ...asValue] : []),
          ...(asType ? ['type', ...membersOf(asType, '.')] : []),
        ],
      ];
    }),
  );
}

/** Each cell's kind and length, in order. */
export const outlineOf = ({ cells }) => cells.map(({ kind, text }) => `${kind} ${text.length}`);
