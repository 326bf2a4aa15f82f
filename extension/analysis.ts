import { createHash } from 'node:crypto';
import * as vscode from 'vscode';
import { chartedOf, plansOf, stacksOf } from '../core/notebook/cells';
import { loadNotebook, type Notebook, type Resolved } from '../core/notebook/notebook';
import { CellMap } from './cell-map';
import { resultCache } from './simulator';

/** An open notebook, resolved as the command line would see it. */
export class Analysis {
  private static readonly latest = new WeakMap<vscode.NotebookDocument, Analysis>();
  readonly notebook: Notebook;
  private readonly stamps = new Map<vscode.NotebookCell, string>();

  private constructor(readonly map: CellMap) {
    this.notebook = loadNotebook(map.bytes, map.folder, { allowPlugins: vscode.workspace.isTrusted });
  }

  /** The last one made, unless the text has changed since. */
  static of(document: vscode.NotebookDocument): Analysis {
    const known = Analysis.latest.get(document);
    return known?.map.isCurrent ? known : Analysis.afresh(document);
  }

  /** The plugins of the last one made, however old: loading them for each keystroke would be slow. */
  static pluginsOf(document: vscode.NotebookDocument): Notebook['plugins'] {
    return Analysis.latest.get(document)?.notebook.plugins ?? [];
  }

  /** Also reads again the files that the notebook names. */
  static afresh(document: vscode.NotebookDocument): Analysis {
    const analysis = new Analysis(new CellMap(document));
    Analysis.latest.set(document, analysis);
    return analysis;
  }

  definitionsIn(cell: vscode.NotebookCell): Resolved[] {
    return this.notebook.definitions.filter(({ place }) => this.map.isIn(cell, place));
  }

  /** A hash of all that the cell's outputs are made from. Comments, layout and how a unit is written do not count. */
  stampOf(cell: vscode.NotebookCell): string {
    return this.stamps.get(cell) ?? this.currentStampOf(cell);
  }

  /** The same, after another look at the traces that its runs read. */
  currentStampOf(cell: vscode.NotebookCell): string {
    const own = this.definitionsIn(cell);
    const errors = [
      ...this.notebook.diagnostics.filter(({ place }) => this.map.isIn(cell, place)),
      ...own.flatMap((definition) => definition.errors),
    ];
    const charts = chartedOf(own).map(({ plan }) => ({ ...plan, runs: undefined }));
    const checks = own.map(({ name, plan }) => [name, plan?.checks.find((check) => check.name === name)]);
    const runs = plansOf(own).map((plan) => plan.runs.map(({ spec }) => resultCache().keyOf(spec)));
    const inputs = [errors.map(({ message }) => message), stacksOf(own), charts, checks, runs];
    const stamp = createHash('sha256').update(JSON.stringify(inputs)).digest('hex');
    this.stamps.set(cell, stamp);
    return stamp;
  }
}
