import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import { slimmed } from '../core/charts/figures/slim';
import { Exploration, type Variation } from '../core/explore/exploration';
import type { ExploreAnswer, ExploreRequest } from '../core/explore/protocol';
import { causeOf, InputError } from '../core/schema/input-error';
import { Analysis } from './analysis';
import type { Kernel } from './kernel';
import { LiveReport } from './live-report';
import { logFailure } from './log';
import { stampOn } from './outputs';
import type { Runners } from './runners';

const STALE = 'the notebook or a file that it reads has changed since this result; run the cell again';
const OTHER_EDIT = 'the notebook has changed, so nothing was written; look over what would be written now';

type Reply = (explored: ExploreAnswer['explored']) => Thenable<unknown>;

interface Trial {
  editor: vscode.NotebookEditor;
  outputId: string;
  stopper: AbortController;
}

const explorations = new WeakMap<Analysis, Map<string, Exploration>>();

function explorationOf(analysis: Analysis, name: string): Exploration {
  const known = explorations.get(analysis) ?? new Map<string, Exploration>();
  const options = { allowPlugins: vscode.workspace.isTrusted };
  const exploration =
    known.get(name) ?? new Exploration(analysis.map.bytes, analysis.notebook, name, options);
  explorations.set(analysis, known.set(name, exploration));
  return exploration;
}

/** Runs what Explore's controls choose, and writes it into the cell. The choices themselves stay in the renderer. */
export class Explorer implements vscode.Disposable {
  private readonly trials = new Set<Trial>();

  constructor(
    private readonly messaging: vscode.NotebookRendererMessaging,
    private readonly runners: Runners,
    private readonly kernel: Kernel,
  ) {}

  dispose(): void {
    this.stop(() => true);
  }

  stop(isMeant: (trial: Trial) => boolean): void {
    for (const trial of this.trials) if (isMeant(trial)) trial.stopper.abort();
  }

  async answer(request: ExploreRequest, editor: vscode.NotebookEditor): Promise<void> {
    const { action, outputId, serial, stamp, name, choices } = request;
    this.stop((trial) => trial.editor === editor && trial.outputId === outputId);
    if (action === 'end') return;
    const reply: Reply = (explored) =>
      this.messaging.postMessage({ outputId, serial, explored } satisfies ExploreAnswer, editor);
    try {
      const analysis = Analysis.of(editor.notebook);
      const cell = editor.notebook
        .getCells()
        .find((each) => stampOn(each) === stamp && analysis.currentStampOf(each) === stamp);
      if (cell === undefined) throw new InputError(STALE);
      const exploration = explorationOf(analysis, name);
      const variation = exploration.vary(choices);
      if (variation === undefined) return void reply({ controls: exploration.controls });
      const { preview } = variation;
      if (action === 'write' && isDeepStrictEqual(preview, request.preview))
        return await this.write(variation, analysis, editor);
      const notice = action === 'write' ? OTHER_EDIT : undefined;
      await this.run(variation, { editor, outputId, stopper: new AbortController() }, (explored) =>
        reply({ ...explored, preview, problem: notice }),
      );
    } catch (error) {
      if (!(error instanceof InputError)) logFailure(`explore ${name}`, error);
      await reply({ problem: causeOf(error) });
    }
  }

  private async run({ plan }: Variation, trial: Trial, reply: Reply): Promise<void> {
    const { signal } = trial.stopper;
    const live = new LiveReport((report, timeLeft) => {
      const shown = slimmed(report);
      return () => reply({ report: shown, timeLeft });
    });
    this.trials.add(trial);
    try {
      const onUpdate = live.update.bind(live);
      await live.show(await this.runners.lend(signal, (runner) => runner.run(plan, { signal, onUpdate })));
    } finally {
      this.trials.delete(trial);
    }
  }

  /** The cursor goes to the edit, so that it is seen and Undo takes it back. */
  private async write({ edit }: Variation, { map }: Analysis, editor: vscode.NotebookEditor): Promise<void> {
    const { cell, range } = map.locate(edit.place) as { cell: vscode.NotebookCell; range: vscode.Range };
    const change = new vscode.WorkspaceEdit();
    change.replace(cell.document.uri, range, edit.text);
    const endOffset = cell.document.offsetAt(range.start) + edit.text.length;
    if (!(await vscode.workspace.applyEdit(change))) throw new InputError('the cell cannot be edited');
    const end = cell.document.positionAt(endOffset);
    const selection = new vscode.Range(end, end);
    const running = this.kernel.run([cell], editor.notebook);
    await vscode.window.showTextDocument(cell.document, { viewColumn: editor.viewColumn, selection });
    await running;
  }
}
