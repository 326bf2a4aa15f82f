import type * as vscode from 'vscode';
import { summariseStacks } from '../core/charts/text/stack';
import { hasFailed, type Verdict, verdictsOf } from '../core/experiments/checks';
import type { Report } from '../core/experiments/result';
import { chartedOf, stacksOf } from '../core/notebook/cells';
import { inOrder } from '../core/notebook/diagnostics';
import type { Plan } from '../core/notebook/plan';
import type { Analysis } from './analysis';
import { diagnosticsOutput, liveOutput, stacksOutput, verdictsOutput } from './outputs';

/** Runs a plan, or finds its results. */
export type ReportSource = (plan: Plan, onUpdate?: (report: Report) => void) => Promise<Report>;

/** Shows a cell's problems, stacks, charts and verdicts. Returns whether all is well, or undefined if it was stopped. */
export async function runCell(
  execution: vscode.NotebookCellExecution,
  analysis: Analysis,
  reportOf: ReportSource,
  signal?: AbortSignal,
): Promise<boolean | undefined> {
  const { cell } = execution;
  const { diagnostics, fileDiagnostics } = analysis.notebook;
  const own = analysis.definitionsIn(cell);
  const stamped = { stamp: analysis.stampOf(cell) };
  const problems = inOrder([
    ...fileDiagnostics.filter(({ severity }) => severity === 'error'),
    ...diagnostics.filter(({ place }) => analysis.map.isIn(cell, place)),
    ...own.flatMap(({ errors }) => errors),
  ]);
  const stacks = summariseStacks(stacksOf(own));
  await execution.replaceOutput([
    ...(problems.length > 0 ? [diagnosticsOutput(problems, cell, analysis, stamped)] : []),
    ...(stacks.length > 0 ? [stacksOutput(stacks, stamped)] : []),
  ]);

  const reports = new Map<Plan, Report>();
  const verdicts: Verdict[] = [];
  for (const { kind, plan } of chartedOf(own)) {
    const output = liveOutput(execution, stamped, kind === 'experiment');
    const report = await reportOf(plan, (update) => output.update(update));
    await output.show(report);
    if (signal?.aborted) return undefined;
    reports.set(plan, report);
    if (kind === 'device') verdicts.push(...verdictsOf(report));
  }
  for (const { kind, name, plan } of own) {
    if (plan === undefined || kind !== 'check') continue;
    const report = reports.get(plan) ?? (await reportOf(plan));
    if (signal?.aborted) return undefined;
    reports.set(plan, report);
    verdicts.push(...verdictsOf(report).filter(({ check }) => check.name === name));
  }
  if (verdicts.length > 0) await execution.appendOutput(verdictsOutput(verdicts, stamped));

  const allRan = [...reports.values()].every(({ runs }) => runs.every(({ result }) => result));
  return allRan && !verdicts.some(hasFailed) && problems.every(({ severity }) => severity !== 'error');
}
