import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

const ROOT = path.resolve(import.meta.dirname, '..');

/** Innermost first. A folder may import itself and earlier rings, never its ring's other folders. */
const RINGS = [
  ['core/engine'],
  ['core/schema'],
  ['core/devices', 'core/eviction', 'core/workloads'],
  ['core/layers'],
  ['core/notebook'],
  ['core/language'],
  ['core/experiments'],
  ['core/charts'],
  ['core/explore'],
  ['core/cli', 'extension', 'webview'],
];

/** The same rule holds within `core/charts`. */
const CHART_RINGS = [
  ['core/charts/figures'],
  ['core/charts/drawing', 'core/charts/text'],
  ['core/charts/export'],
];

const SYSTEM = /^core\/layers\/((?:block|file|key-value|any)\/[^/]+)\//;

/** Packages that only one place may import. */
const CONFINED = { vscode: 'extension/', '@vscode/webview-ui-toolkit': 'webview/toolkit.ts' };

const fromRoot = (file) => path.relative(ROOT, file).replaceAll(path.sep, '/');

function ringObjection(rings, importer, imported) {
  const places = rings.flatMap((folders, ring) => folders.map((folder) => ({ folder, ring })));
  const [from, to] = [importer, imported].map((file) =>
    places.find(({ folder }) => file.startsWith(`${folder}/`)),
  );
  if (!from || !to || from.folder === to.folder || to.ring < from.ring) return undefined;
  return `${from.folder} may not import ${to.folder}: imports point toward ${rings[0][0]}.`;
}

function basesOf(system) {
  const file = path.join(ROOT, 'core/layers', system, 'built-on.json');
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : [];
}

function layerObjection(importer, imported) {
  if (!imported.startsWith('core/layers/') || imported.startsWith('core/layers/shared/')) return undefined;
  if (importer.startsWith('core/layers/shared/')) return 'core/layers/shared may not import a system.';
  const [from, to] = [importer, imported].map((file) => SYSTEM.exec(file)?.[1]);
  if (!from || from === to || basesOf(from).includes(to)) return undefined;
  return `Of core/layers, ${from} may import only shared, and the systems in its built-on.json.`;
}

function objection(importer, specifier) {
  if (!specifier.startsWith('.')) {
    const home = CONFINED[specifier];
    return home && !importer.startsWith(home) ? `Only ${home} may import ${specifier}.` : undefined;
  }
  const imported = path.posix.join(path.posix.dirname(importer), specifier);
  return (
    ringObjection(RINGS, importer, imported) ??
    ringObjection(CHART_RINGS, importer, imported) ??
    layerObjection(importer, imported)
  );
}

export const importsPointInward = {
  create(context) {
    const check = ({ source }) => {
      const message = source?.value && objection(fromRoot(context.filename), source.value);
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
