// Explore runs the very text that it would write, so what it shows is what the cell then gives.
import { presets } from '../devices/presets/registry';
import { groupBy } from '../engine/arrays';
import { joined } from '../language/entries';
import { type Edit, Source } from '../language/source';
import type { Definition } from '../notebook/definitions';
import { readDocument } from '../notebook/file/read';
import { writeDocument } from '../notebook/file/write';
import { loadNotebook, type LoadOptions, type Notebook, type Resolved } from '../notebook/notebook';
import type { Plan } from '../notebook/plan';
import { withPlugins } from '../notebook/plugins/plugins';
import { Scope } from '../notebook/resolve/scope';
import { InputError } from '../schema/input-error';
import { listOf, quote } from '../schema/suggest';
import { plural } from '../schema/units';
import { controlsOf, objectionTo } from './controls';
import { type Choice, editsInPlace, editsOfExperiment, entryOf } from './edits';
import type { Choices, Control, Preview } from './protocol';
import { type Setting, settingsOf } from './settings';

/** An experiment with other settings, and the one edit of its cell that makes it so. */
export interface Variation {
  plan: Plan;
  edit: Edit;
  preview: Preview;
}

/** The file with an edit made within one of its cells. */
export function withEdit(bytes: Uint8Array, { place, text }: Edit): Uint8Array {
  const { cells, layout } = readDocument(bytes);
  const cell = cells.findLast(({ line }) => line <= place.line) as (typeof cells)[number];
  const lines = cell.text.split('\n');
  const before = [
    ...lines.slice(0, place.line - cell.line),
    lines[place.line - cell.line].slice(0, place.column),
  ];
  const end = place.endLine - cell.line;
  const after = [lines[end].slice(place.endColumn), ...lines.slice(end + 1)];
  const edited = { ...cell, text: before.join('\n') + text + after.join('\n') };
  return writeDocument({ layout, cells: cells.map((each) => (each === cell ? edited : each)) }).bytes;
}

/** All that a choice can change of a definition. */
function essenceOf({ plan, errors }: Resolved): string {
  const parts = new Set(plan?.runs.flatMap(({ spec }) => [spec.hierarchy, spec.workload]));
  return JSON.stringify([errors.map(({ message }) => message), ...parts]);
}

/** The definitions of some kinds that differ between two texts of one notebook. */
function changedIn(after: Notebook, before: Notebook, ...kinds: Resolved['kind'][]): Resolved[] {
  return before.definitions.filter((each, i) => {
    const other = after.definitions.at(i);
    return kinds.includes(each.kind) && (other === undefined || essenceOf(each) !== essenceOf(other));
  });
}

function newDiagnostics(after: Notebook, before: Notebook, severity: string): string[] {
  const known = new Set(before.diagnostics.map(({ message }) => message));
  const added = after.diagnostics.filter((each) => each.severity === severity && !known.has(each.message));
  return [...new Set(added.map(({ message }) => message))];
}

export class Exploration {
  readonly controls: Control[];
  private readonly source: Source;
  private readonly experiment: Definition;
  /** The experiment's place among the definitions, which no edit here moves. */
  private readonly index: number;
  private readonly settings: Setting[];
  private readonly devices: string[];

  /** `notebook` is what `bytes` load as, with these options. */
  constructor(
    private readonly bytes: Uint8Array,
    private readonly notebook: Notebook,
    name: string,
    private readonly options: LoadOptions = {},
  ) {
    this.source = new Source(notebook.cells.filter(({ kind }) => kind === 'code'));
    const { definitions } = this.source;
    this.index = notebook.definitions.findIndex((each) => each.kind === 'experiment' && each.name === name);
    const plan = notebook.definitions[this.index]?.plan;
    if (plan === undefined) throw new InputError(`${quote(name)} cannot run; mend its errors first`);
    this.experiment = definitions.find('experiment', name) as Definition;
    this.devices = [...new Set([...definitions.names('device'), ...presets.names])];
    const scope = new Scope(definitions, notebook.folder);
    [this.settings, this.controls] = withPlugins(notebook.plugins, () => {
      const settings = settingsOf(this.experiment, scope);
      return [settings, controlsOf(settings, plan, this.devices)] as const;
    });
  }

  /** Undefined if the choices are what the notebook has. Throws an `InputError` if they cannot run. */
  vary(given: Choices): Variation | undefined {
    const choices = this.read(given);
    if (choices.length === 0) return undefined;
    const inPlace = new Map<Choice, Edit[]>();
    const attempt = (): { edit: Edit; notebook: Notebook } => {
      const rest = choices.filter((each) => !inPlace.has(each));
      const edits = [
        ...[...inPlace.values()].flat(),
        ...editsOfExperiment(this.source, this.experiment, rest),
      ];
      const edit = joined(this.source, edits);
      return { edit, notebook: loadNotebook(withEdit(this.bytes, edit), this.notebook.folder, this.options) };
    };
    let best = attempt();
    const [error] = newDiagnostics(best.notebook, this.notebook, 'error');
    if (error !== undefined) throw new InputError(error);

    // A choice moves to where its key is written, if every experiment then comes to just what it did before the move.
    for (const choice of choices) {
      const edits = this.mayMove(choice) && editsInPlace(this.source, this.experiment, choice);
      if (!edits) continue;
      inPlace.set(choice, edits);
      const moved = attempt();
      const isSame =
        changedIn(moved.notebook, best.notebook, 'experiment').length === 0 &&
        newDiagnostics(moved.notebook, best.notebook, 'error').length === 0;
      if (isSame) best = moved;
      else inPlace.delete(choice);
    }
    const changes = this.describe(choices, inPlace);
    return {
      plan: best.notebook.definitions[this.index].plan as Plan,
      edit: best.edit,
      preview: { changes, warnings: this.warningsOf(best.notebook) },
    };
  }

  private read(given: Choices): Choice[] {
    return Object.entries(given).flatMap(([path, text]) => {
      const setting = this.settings.find((each) => each.path === path);
      if (setting === undefined) throw new InputError(`${quote(path)} cannot be explored in this experiment`);
      const value = text.trim();
      if (value === '' || value === setting.value) return [];
      const objection = withPlugins(this.notebook.plugins, () => objectionTo(setting, value, this.devices));
      if (objection !== undefined) throw new InputError(objection);
      return [{ setting, value }];
    });
  }

  /** What an experiment with an error shares cannot be told. */
  private mayMove({ setting: { path } }: Choice): boolean {
    const { definitions, diagnostics } = this.notebook;
    const isInExperiment =
      path === 'on' || definitions[this.index].plan?.factors.some((each) => each.path === path);
    return !isInExperiment && diagnostics.every(({ severity }) => severity !== 'error');
  }

  private describe(choices: Choice[], inPlace: Map<Choice, Edit[]>): string[] {
    const { all } = this.source.definitions;
    const whereOf = (choice: Choice): string => {
      const lines = inPlace.get(choice)?.map(({ place }) => place.line);
      if (lines === undefined) return `this experiment${choice.setting.path === 'on' ? '' : "'s `sweep`"}`;
      const names = lines.map((line) => all.findLast(({ place }) => place.line <= line)?.name ?? '');
      return listOf([...new Set(names)], 'and');
    };
    const whatOf = (choice: Choice): string =>
      entryOf(inPlace.has(choice) ? choice.setting.sites[0].key : choice.setting.path, choice.value);
    return [...groupBy(choices, whereOf)].map(
      ([where, own]) => `${own.map((each) => quote(whatOf(each))).join(' and ')} in ${where}`,
    );
  }

  private warningsOf(edited: Notebook): string[] {
    const own = this.notebook.definitions[this.index];
    const changed = changedIn(edited, this.notebook, 'experiment', 'chart', 'check');
    const namesOf = (kind: Resolved['kind']): string[] =>
      changed.filter((each) => each.kind === kind && each !== own).map(({ name }) => name);
    const [heirs, charts, checks] = [namesOf('experiment'), namesOf('chart'), namesOf('check')];
    return [
      ...(changed.includes(own) ? [] : ['this changes none of the runs']),
      ...newDiagnostics(edited, this.notebook, 'warning'),
      ...(heirs.length > 0
        ? [`writing this also changes what extends this experiment: ${listOf(heirs, 'and')}`]
        : []),
      ...(charts.length > 0 ? [`writing this also redraws ${listOf(charts, 'and')}`] : []),
      ...(checks.length > 0
        ? [`writing this also changes the runs behind ${plural(checks.length, 'check')}`]
        : []),
    ];
  }
}
