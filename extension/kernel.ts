import * as vscode from 'vscode';
import type { Report } from '../core/experiments/result';
import { cachedReport } from '../core/experiments/runner';
import { plansOf, stacksOf } from '../core/notebook/cells';
import type { Plan } from '../core/notebook/plan';
import { causeOf } from '../core/schema/input-error';
import { Analysis } from './analysis';
import { logFailure } from './log';
import { type ReportSource, runCell } from './run-cell';
import type { Runners } from './runners';
import { NOTEBOOK_TYPE } from './serializer';
import { resultCache } from './simulator';

const CONTROLLER_ID = 'tierbook';

/** One notebook's queue of cells. Stop ends it, and the next run starts another. */
interface Queue {
  stopper: AbortController;
  tail: Promise<void>;
  cells: Set<vscode.NotebookCell>;
  /** The showing of a cell's cached results. */
  restoring?: Promise<unknown>;
}

/** Runs cells on worker threads. It keeps no state between them: every run resolves the notebook afresh. */
export class Kernel implements vscode.Disposable {
  private readonly controller = vscode.notebooks.createNotebookController(
    CONTROLLER_ID,
    NOTEBOOK_TYPE,
    'Tierbook simulator',
  );
  private readonly queues = new Map<vscode.NotebookDocument, Queue>();
  /** The notebooks that this kernel is selected for. Only then may it write outputs. */
  private readonly attached = new WeakSet<vscode.NotebookDocument>();
  private readonly listeners = vscode.Disposable.from(
    vscode.window.onDidChangeActiveNotebookEditor((editor) => this.offerTo(editor)),
    this.controller.onDidChangeSelectedNotebooks(
      ({ notebook, selected }) => selected && this.attach(notebook),
    ),
  );

  constructor(
    private readonly extensionId: string,
    private readonly runners: Runners,
  ) {
    this.controller.supportedLanguages = ['yaml'];
    this.controller.executeHandler = (cells, document) => this.run(cells, document);
    this.controller.interruptHandler = (document) => this.stop(document);
    this.offerTo(vscode.window.activeNotebookEditor);
  }

  dispose(): void {
    for (const document of this.queues.keys()) this.stop(document);
    this.listeners.dispose();
    this.controller.dispose();
  }

  /** For Restricted Mode, where VS Code's own Run asks for trust. A cell is only data, and plugins stay unloaded. */
  async runAll(editor: vscode.NotebookEditor): Promise<void> {
    // A notebook that has only just opened has no kernel yet, and VS Code refuses to run its cells.
    await this.selectFor(editor);
    const document = editor.notebook;
    return this.run(
      document.getCells().filter(({ kind }) => kind === vscode.NotebookCellKind.Code),
      document,
    );
  }

  /** VS Code would wait for the first run to select the kernel, and cached results could not show until then. */
  private offerTo(editor: vscode.NotebookEditor | undefined): void {
    if (editor?.notebook.notebookType !== NOTEBOOK_TYPE || this.attached.has(editor.notebook)) return;
    this.selectFor(editor).then(undefined, (error: unknown) => logFailure('select the kernel', error));
  }

  private selectFor(editor: vscode.NotebookEditor): Thenable<unknown> {
    const kernel = { notebookEditor: editor, id: CONTROLLER_ID, extension: this.extensionId };
    return vscode.commands.executeCommand('notebook.selectKernel', kernel);
  }

  private attach(document: vscode.NotebookDocument): void {
    if (this.attached.has(document)) return;
    this.attached.add(document);
    const queue = this.queueOf(document);
    // The notebook may be closed meanwhile; and whatever is not restored can still be run.
    queue.tail = queue.tail
      .then(() => this.restore(document, queue))
      .catch((error: unknown) => logFailure('show cached results', error));
  }

  /** Shows what needs no simulating: stacks, and the cells whose every run is in the cache. */
  private async restore(document: vscode.NotebookDocument, queue: Queue): Promise<void> {
    const analysis = Analysis.of(document);
    const found = new Map<Plan, Report | undefined>();
    for (const cell of document.getCells()) {
      const own = analysis.definitionsIn(cell);
      const plans = plansOf(own);
      for (const plan of plans)
        if (!found.has(plan)) found.set(plan, await cachedReport(plan, resultCache()));
      const isWhole =
        own.every(({ errors }) => errors.length === 0) && plans.every((plan) => found.get(plan));
      const isWanted = cell.outputs.length === 0 && !queue.cells.has(cell) && !queue.stopper.signal.aborted;
      if (!isWhole || !isWanted || plans.length + stacksOf(own).length === 0) continue;
      const execution = this.controller.createNotebookCellExecution(cell);
      execution.start();
      queue.restoring = runCell(execution, analysis, (plan) =>
        Promise.resolve(found.get(plan) as Report),
      ).finally(() => execution.end(undefined));
      await queue.restoring;
    }
  }

  private queueOf(document: vscode.NotebookDocument): Queue {
    const queue = this.queues.get(document) ?? {
      stopper: new AbortController(),
      tail: Promise.resolve(),
      cells: new Set(),
    };
    this.queues.set(document, queue);
    return queue;
  }

  stop(document: vscode.NotebookDocument): void {
    this.queues.get(document)?.stopper.abort();
    this.queues.delete(document);
  }

  async run(cells: vscode.NotebookCell[], document: vscode.NotebookDocument): Promise<void> {
    const queue = this.queueOf(document);
    // A cell can have only one execution at a time. `attach` logs a failure to restore.
    for (let last; last !== queue.restoring;) await (last = queue.restoring)?.catch(() => undefined);
    const executions = cells
      .filter((cell) => !queue.cells.has(cell))
      .map((cell) => this.controller.createNotebookCellExecution(cell));
    for (const { cell } of executions) queue.cells.add(cell);
    queue.tail = queue.tail.then(() => this.runCells(executions, document, queue));
    return queue.tail;
  }

  private async runCells(
    executions: vscode.NotebookCellExecution[],
    document: vscode.NotebookDocument,
    queue: Queue,
  ): Promise<void> {
    const { signal } = queue.stopper;
    let analysis: Analysis | undefined;
    await this.runners.lend(signal, async (runner) => {
      const reportOf: ReportSource = (plan, onUpdate) => runner.run(plan, { signal, onUpdate });
      for (const execution of executions) {
        let success: boolean | undefined;
        if (!signal.aborted) {
          execution.start(Date.now());
          try {
            analysis ??= Analysis.afresh(document);
            success = await runCell(execution, analysis, reportOf, signal);
          } catch (error) {
            success = false;
            logFailure('run a cell', error);
            void vscode.window.showErrorMessage(`Tierbook could not run this cell: ${causeOf(error)}`);
          }
        }
        execution.end(success, Date.now());
        queue.cells.delete(execution.cell);
      }
    });
  }
}
