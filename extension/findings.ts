// What the results under a notebook's cells tell the editor.
import type * as vscode from 'vscode';
import { REPORT_MIME, type Stamped } from '../core/charts/protocol';
import { remarksOf } from '../core/charts/text/remarks';
import { type Report, resultsOf } from '../core/experiments/result';
import { settingsAdvisedBy } from '../core/language/advice';
import type { Diagnostic } from '../core/notebook/diagnostics';
import type { Analysis } from './analysis';

interface Findings {
  name: string;
  meters: string[];
  /** The warnings that setting an experiment's key would mend. */
  warnings: string[];
}

const known = new WeakMap<Uint8Array, Findings>();

function findingsOf(report: Report): Findings {
  const names = resultsOf(report).flatMap(({ dimensions, grids }) =>
    Object.keys({ ...dimensions, ...grids }),
  );
  const remarks = report.status === 'finished' && !report.chart.from ? remarksOf(report) : [];
  return {
    name: report.name,
    meters: [...new Set(names)].filter((name) => name.includes('.')),
    warnings: remarks
      .filter(({ severity, text }) => severity !== 'note' && settingsAdvisedBy(text).length > 0)
      .map(({ text }) => text),
  };
}

function findingsIn({ outputs }: vscode.NotebookCell): (Findings & Stamped)[] {
  return outputs.flatMap(({ items, metadata }) =>
    items
      .filter(({ mime }) => mime === REPORT_MIME)
      .map(({ data }) => {
        const findings = known.get(data) ?? findingsOf(JSON.parse(Buffer.from(data).toString()) as Report);
        known.set(data, findings);
        return { ...findings, stamp: (metadata as Stamped | undefined)?.stamp };
      }),
  );
}

/** Only a run can tell what meters its layers have, so their names come from the outputs. */
export function metersIn(document: vscode.NotebookDocument): string[] {
  return document.getCells().flatMap((cell) => findingsIn(cell).flatMap(({ meters }) => meters));
}

/** The notebook's own problems, and at each experiment's name the warnings of its results that have a quick fix. */
export function problemsOf(document: vscode.NotebookDocument, analysis: Analysis): Diagnostic[] {
  const ofRuns = document.getCells().flatMap((cell) =>
    findingsIn(cell).flatMap(({ name, warnings, stamp }) => {
      if (warnings.length === 0 || stamp !== analysis.stampOf(cell)) return [];
      const own = analysis
        .definitionsIn(cell)
        .find((each) => each.kind === 'experiment' && each.name === name);
      return own
        ? warnings.map((message): Diagnostic => ({ severity: 'warning', message, place: own.place }))
        : [];
    }),
  );
  return [...analysis.notebook.diagnostics, ...ofRuns];
}
