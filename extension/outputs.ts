import * as vscode from 'vscode';
import { slimmed } from '../core/charts/figures/slim';
import {
  type AskEnded,
  type HostMessage,
  REPORT_MIME,
  STACKS_MIME,
  type Stamped,
  VERDICTS_MIME,
} from '../core/charts/protocol';
import { type StackSummary, stackToText } from '../core/charts/text/stack';
import { printable, toText, verdictsToText } from '../core/charts/text/terminal';
import type { Verdict } from '../core/experiments/checks';
import type { Report } from '../core/experiments/result';
import type { Diagnostic } from '../core/notebook/diagnostics';
import type { Analysis } from './analysis';
import { logFailure } from './log';

const REDRAW_INTERVAL_MS = 250;
/** Sending a large report may take at most this share of the host's time. */
const MAX_BUSY_SHARE = 0.05;

/** By name. The renderer is sent less. */
const wholeReports = new WeakMap<vscode.NotebookCell, Map<string, Report>>();

export const stampOn = ({ outputs }: vscode.NotebookCell): string | undefined =>
  outputs.map(({ metadata }) => (metadata as Stamped | undefined)?.stamp).find(Boolean);

/** The report behind an output; undefined if that was pasted from another cell. */
export function wholeReport(
  document: vscode.NotebookDocument,
  stamp: string | undefined,
  name: string,
): Report | undefined {
  const cell = document.getCells().find((each) => stampOn(each) === stamp && wholeReports.has(each));
  return cell && wholeReports.get(cell)?.get(name);
}

/**
 * When its webview reloads, as it does once a folder is trusted, VS Code draws each output as it was first sent and
 * forgets the updates. So the renderer asks about each report that reads as running. Undefined if it still is.
 */
export function endOf(
  { outputId, stamp, name }: AskEnded,
  document: vscode.NotebookDocument,
): HostMessage | undefined {
  const report = wholeReport(document, stamp, name);
  return report && report.status !== 'running' ? { outputId, ended: slimmed(report) } : undefined;
}

/** The text is for where there is no renderer. */
function itemsOf(data: unknown, mime: string, text: string): vscode.NotebookCellOutputItem[] {
  return [
    vscode.NotebookCellOutputItem.text(JSON.stringify(data), mime),
    vscode.NotebookCellOutputItem.text(text),
  ];
}

export function verdictsOutput(verdicts: Verdict[], stamped: Stamped): vscode.NotebookCellOutput {
  return new vscode.NotebookCellOutput(itemsOf(verdicts, VERDICTS_MIME, verdictsToText(verdicts)), stamped);
}

export function stacksOutput(stacks: StackSummary[], stamped: Stamped): vscode.NotebookCellOutput {
  const text = stacks.flatMap(stackToText).map(printable).join('\n');
  return new vscode.NotebookCellOutput(itemsOf(stacks, STACKS_MIME, text), stamped);
}

export function diagnosticsOutput(
  diagnostics: Diagnostic[],
  cell: vscode.NotebookCell,
  analysis: Analysis,
  stamped: Stamped,
): vscode.NotebookCellOutput {
  const lines = diagnostics.map(({ place, message, severity }) => {
    const location = analysis.map.locate(place);
    const line = (location?.range.start.line ?? 0) + 1;
    return `${location?.cell === cell ? 'Line' : `Cell ${(location?.cell.index ?? 0) + 1}, line`} ${line}: ${severity === 'warning' ? 'warning: ' : ''}${message}`;
  });
  const stream = diagnostics.some(({ severity }) => severity === 'error') ? 'stderr' : 'stdout';
  return new vscode.NotebookCellOutput([vscode.NotebookCellOutputItem[stream](lines.join('\n'))], stamped);
}

/** One experiment's output, redrawn as its runs finish but never so often that the editor lags. */
export class LiveOutput {
  private output: vscode.NotebookCellOutput | undefined;
  private timer: NodeJS.Timeout | undefined;
  private intervalMs = REDRAW_INTERVAL_MS;
  private sending: Promise<void> = Promise.resolve();

  constructor(
    private readonly execution: vscode.NotebookCellExecution,
    private readonly stamped: Stamped,
  ) {}

  update(report: Report): void {
    this.timer ??= setTimeout(() => void this.show(report), this.intervalMs);
  }

  /** Sends the report now. */
  show(report: Report): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    wholeReports.set(
      this.execution.cell,
      new Map(wholeReports.get(this.execution.cell)).set(report.name, report),
    );
    const startMs = performance.now();
    const items = itemsOf(slimmed(report), REPORT_MIME, toText(report));
    this.intervalMs = Math.max(REDRAW_INTERVAL_MS, (performance.now() - startMs) / MAX_BUSY_SHARE);
    // The cell may have been deleted meanwhile, and then there is nowhere to show anything.
    this.sending = this.sending
      .then(() => this.send(items))
      .catch((error: unknown) => logFailure(`show ${report.name}`, error));
    return this.sending;
  }

  private send(items: vscode.NotebookCellOutputItem[]): Thenable<void> {
    if (this.output) return this.execution.replaceOutputItems(items, this.output);
    this.output = new vscode.NotebookCellOutput(items, this.stamped);
    return this.execution.appendOutput(this.output);
  }
}
