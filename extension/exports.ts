// Saves charts and reports. The bytes come from the same code as the command's.
import { existsSync } from 'node:fs';
import { basename, parse } from 'node:path';
import * as vscode from 'vscode';
import { toTsv } from '../core/charts/export/csv';
import type { ExportOptions } from '../core/charts/export/exporter';
import { distinctStems, fileStem } from '../core/charts/export/file-name';
import { DEFAULT_DPI, DPI_RANGE, pageOf } from '../core/charts/export/page';
import { ProtectedFiles } from '../core/charts/export/protected-files';
import { EXPORT_FORMATS, type ExportFormat, type ButtonMessage } from '../core/charts/protocol';
import { writeAtomically } from '../core/experiments/files';
import { type Report, resultsOf } from '../core/experiments/result';
import { allCharted } from '../core/notebook/cells';
import type { Notebook } from '../core/notebook/notebook';
import type { Plan } from '../core/notebook/plan';
import { InputError } from '../core/schema/input-error';
import { listOf } from '../core/schema/suggest';
import { plural } from '../core/schema/units';
import { Analysis } from './analysis';
import { folderOf } from './cell-map';
import { wholeReport } from './outputs';
import { NOTEBOOK_TYPE } from './serializer';
import { newRunner } from './simulator';

const STATUS_MS = 5000;
const WIDTHS = [
  { label: 'screen', description: '640 pixels, with the title' },
  { label: 'single', description: 'One column of a paper: 3.33 in, 8 pt text' },
  { label: 'double', description: 'Both columns: 7 in, 8 pt text' },
];

const settings = (): vscode.WorkspaceConfiguration => vscode.workspace.getConfiguration('tierbook.export');

/** Saving a setting takes a moment, and an export straight after must have the new size. */
let savingSize: Promise<unknown> = Promise.resolve();

async function exportOptions(): Promise<ExportOptions> {
  // `chooseSize` has told of a failure.
  await savingSize.catch(() => undefined);
  const dpi = Math.max(DPI_RANGE[0], Math.min(DPI_RANGE[1], Number(settings().get('dpi')) || DEFAULT_DPI));
  const warn = (message: string): void => void vscode.window.showWarningMessage(message);
  return { page: pageOf(String(settings().get('width'))), dpi, warn };
}

async function write(target: vscode.Uri, content: string | Uint8Array): Promise<void> {
  await (target.scheme === 'file'
    ? writeAtomically(target.fsPath, content)
    : vscode.workspace.fs.writeFile(target, Buffer.from(content)));
  vscode.window.setStatusBarMessage(`Saved ${target.fsPath}`, STATUS_MS);
}

/** Every open notebook counts, with its unsaved edits. */
function protectedFiles(): ProtectedFiles {
  const open = vscode.workspace.notebookDocuments.filter(
    ({ notebookType }) => notebookType === NOTEBOOK_TYPE,
  );
  return new ProtectedFiles(
    open.map((document) => {
      const { map, notebook } = Analysis.of(document);
      return { ...notebook, path: document.uri.fsPath, bytes: map.bytes };
    }),
  );
}

/** The dialog asks before it replaces a file. A protected one is refused whatever the answer. */
async function askWhere(
  document: vscode.NotebookDocument,
  name: string,
  format: ExportFormat,
): Promise<vscode.Uri | undefined> {
  const target = await vscode.window.showSaveDialog({
    defaultUri: vscode.Uri.file(protectedFiles().pathFor(folderOf(document), fileStem(name), format)),
    filters: { [format.toUpperCase()]: [format] },
  });
  if (target) protectedFiles().insistOnFree(target.fsPath);
  return target;
}

export async function chooseSize(): Promise<void> {
  const width = await vscode.window.showQuickPick(WIDTHS, {
    ignoreFocusOut: true,
    placeHolder: 'The width of exported pictures',
  });
  const resolutions = [96, 150, DEFAULT_DPI, 300, 600, 1200].map((dpi) => ({ label: `${dpi} dpi`, dpi }));
  const resolution =
    width &&
    (await vscode.window.showQuickPick(resolutions, {
      ignoreFocusOut: true,
      placeHolder: 'The resolution of PNG',
    }));
  const save = (key: string, value: unknown): unknown =>
    value && settings().update(key, value, vscode.ConfigurationTarget.Global);
  await (savingSize = Promise.all([save('width', width?.label), save('dpi', resolution?.dpi)]));
}

/** Does what a button under a chart asks. */
export async function handleButton(message: ButtonMessage, document: vscode.NotebookDocument): Promise<void> {
  if (message.type === 'chooseSize') return chooseSize();
  const { stamp, name, view } = message;
  const report = wholeReport(document, stamp, name);
  if (report === undefined) throw new InputError('this output came from another cell; run this one first');
  if (message.type === 'copyData') {
    await vscode.env.clipboard.writeText(toTsv(report, view.metrics));
    vscode.window.setStatusBarMessage('Copied the data', STATUS_MS);
  } else if (EXPORT_FORMATS.includes(message.format)) {
    const options = { ...(await exportOptions()), view };
    const target = await askWhere(document, name, message.format);
    const { exportReport } = await import('../core/charts/export/exporter');
    if (target) await write(target, await exportReport(report, message.format, options));
  }
}

function readNotebook(document: vscode.NotebookDocument): Notebook {
  const { notebook } = Analysis.afresh(document);
  const error = notebook.diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new InputError(`the notebook has an error: ${error.message}`);
  return notebook;
}

/** Runs whatever the cache lacks. Undefined if the user cancels. */
function reportsOf(notebook: Notebook): Thenable<Map<Plan, Report> | undefined> {
  const options = { location: vscode.ProgressLocation.Notification, title: 'Tierbook', cancellable: true };
  return vscode.window.withProgress(options, async (progress, token) => {
    const stopper = new AbortController();
    token.onCancellationRequested(() => stopper.abort());
    const runner = newRunner();
    const reports = new Map<Plan, Report>();
    for (const { name, plan } of allCharted(notebook)) {
      progress.report({ message: name });
      if (!stopper.signal.aborted) reports.set(plan, await runner.run(plan, { signal: stopper.signal }));
    }
    await runner.close();
    return stopper.signal.aborted ? undefined : reports;
  });
}

export async function exportNotebook(document: vscode.NotebookDocument): Promise<void> {
  const notebook = readNotebook(document);
  const { name } = parse(document.uri.fsPath);
  const target = await askWhere(document, name, 'html');
  const reports = target && (await reportsOf(notebook));
  const { notebookToHtml } = await import('../core/charts/export/exporter');
  if (reports) await write(target, notebookToHtml(name, notebook, reports));
}

/** Those of the paths that may be written. */
async function askToReplace(paths: string[]): Promise<string[]> {
  const taken = paths.filter((path) => existsSync(path));
  if (taken.length === 0) return paths;
  const answer = await vscode.window.showWarningMessage(
    `The folder already has ${plural(taken.length, 'file')} of these names.`,
    {
      modal: true,
      detail: listOf(
        taken.map((path) => basename(path)),
        'and',
      ),
    },
    'Keep Them',
    'Replace',
  );
  return answer === 'Replace' ? paths : answer ? paths.filter((path) => !taken.includes(path)) : [];
}

export async function exportAll(document: vscode.NotebookDocument): Promise<void> {
  const notebook = readNotebook(document);
  const options = await exportOptions();
  const formats = await vscode.window.showQuickPick(
    EXPORT_FORMATS.map((format) => ({
      label: format.toUpperCase(),
      format,
      picked: format === 'pdf' || format === 'csv',
    })),
    { canPickMany: true, ignoreFocusOut: true, placeHolder: 'The formats to export every chart in' },
  );
  if (!formats?.length) return;
  const [folder] =
    (await vscode.window.showOpenDialog({
      defaultUri: vscode.Uri.file(folderOf(document)),
      canSelectFiles: false,
      canSelectFolders: true,
      title: 'The folder to export to',
    })) ?? [];
  const reports = [...((folder && (await reportsOf(notebook))) ?? new Map<Plan, Report>()).values()];
  const stems = distinctStems(reports.map(({ name }) => name));
  const kept = protectedFiles();
  const naming = { otherStems: stems, warn: options.warn };
  const files = reports.flatMap((report, i) =>
    resultsOf(report).length === 0
      ? []
      : formats.map(({ format }) => ({
          report,
          format,
          path: kept.pathFor(folder.fsPath, stems[i], format, naming),
        })),
  );
  const allowed = await askToReplace(files.map(({ path }) => path));
  const { exportReport } = await import('../core/charts/export/exporter');
  for (const { report, format, path } of files)
    if (allowed.includes(path)) await writeAtomically(path, await exportReport(report, format, options));
  const failed = reports
    .filter((report) => report.runs.some(({ failure }) => failure))
    .map(({ name }) => name);
  if (failed.length > 0)
    options.warn?.(`Runs failed in ${listOf(failed, 'and')}, and are missing from the export.`);
  if (allowed.length > 0)
    void vscode.window.showInformationMessage(`Saved ${plural(allowed.length, 'file')} in ${folder.fsPath}`);
}
