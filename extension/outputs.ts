import * as vscode from 'vscode';
import { slimmed } from '../core/charts/figures/slim';
import {
  type AskEnded,
  type HostMessage,
  PROBLEMS_MIME,
  REPORT_MIME,
  type ShownProblem,
  type ShownReport,
  STACKS_MIME,
  type Stamped,
  VERDICTS_MIME,
} from '../core/charts/protocol';
import { type StackSummary, stackToText } from '../core/charts/text/stack';
import { printable, toText, verdictsToText } from '../core/charts/text/terminal';
import type { Verdict } from '../core/experiments/checks';
import type { Diagnostic } from '../core/notebook/diagnostics';
import type { Analysis } from './analysis';
import { LiveReport } from './live-report';

/** By name. The renderer is sent less. */
const wholeReports = new WeakMap<vscode.NotebookCell, Map<string, ShownReport>>();

export const stampOn = ({ outputs }: vscode.NotebookCell): string | undefined =>
  outputs.map(({ metadata }) => (metadata as Stamped | undefined)?.stamp).find(Boolean);

/** The report behind an output; undefined if that was pasted from another cell. */
export function wholeReport(
  document: vscode.NotebookDocument,
  stamp: string | undefined,
  name: string,
): ShownReport | undefined {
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
  const problems = diagnostics.map(({ place, message, severity }): ShownProblem => {
    const location = analysis.map.locate(place);
    const line = (location?.range.start.line ?? 0) + 1;
    const where =
      location?.cell === cell ? `Line ${line}` : `Cell ${(location?.cell.index ?? 0) + 1}, line ${line}`;
    return { severity, where, message };
  });
  const lines = problems.map(
    ({ severity, where, message }) => `${where}: ${severity === 'warning' ? 'warning: ' : ''}${message}`,
  );
  return new vscode.NotebookCellOutput(itemsOf(problems, PROBLEMS_MIME, lines.join('\n')), stamped);
}

/** One experiment's output, redrawn as its runs finish. */
export function liveOutput(
  execution: vscode.NotebookCellExecution,
  stamped: Stamped,
  canExplore: boolean,
): LiveReport {
  const { cell } = execution;
  let output: vscode.NotebookCellOutput | undefined;
  return new LiveReport((whole, timeLeft) => {
    const report: ShownReport = { ...whole, canExplore, timeLeft };
    wholeReports.set(cell, new Map(wholeReports.get(cell)).set(report.name, report));
    const items = itemsOf(slimmed(report), REPORT_MIME, toText(report));
    return () => {
      if (output) return execution.replaceOutputItems(items, output);
      output = new vscode.NotebookCellOutput(items, stamped);
      return execution.appendOutput(output);
    };
  });
}
