import { readFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { InvalidArgumentError } from 'commander';
import { DPI_RANGE, type Page, pageOf } from '../charts/export/page';
import { ProtectedFiles } from '../charts/export/protected-files';
import { EXPORT_FORMATS, type ExportFormat } from '../charts/protocol';
import { printable } from '../charts/text/terminal';
import { writeAtomically } from '../experiments/files';
import type { Report } from '../experiments/result';
import type { Notebook } from '../notebook/notebook';
import type { Plan } from '../notebook/plan';
import { causeOf } from '../schema/input-error';
import { unknown } from '../schema/suggest';
import { Exit, ExitStatus } from './exit';

export interface ExportFlags {
  format?: ExportFormat[];
  width?: Page;
  dpi?: number;
}

export function parseFormats(list: string): ExportFormat[] {
  return list.split(',').map((written) => {
    const format = EXPORT_FORMATS.find((each) => each === written.trim().toLowerCase());
    if (format === undefined) throw new InvalidArgumentError(unknown('format', written, EXPORT_FORMATS));
    return format;
  });
}

export function parseWidth(text: string): Page {
  try {
    return pageOf(text);
  } catch (error) {
    throw new InvalidArgumentError(causeOf(error));
  }
}

export function parseDpi(text: string): number {
  const [least, most] = DPI_RANGE;
  if (Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
}

/** Done first, so that a long run is not wasted on a folder that cannot be made. */
export async function prepareFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw new Exit(ExitStatus.BadInput, `cannot make the folder ${folder}: ${causeOf(error)}`);
  });
}

const warn = (message: string): void => console.error(printable(`warning: ${message}`));

/** Where the export with this stem goes, in a format. */
type PathFor = (stem: string, format: ExportFormat) => string;

/** `stems` are those of all that will be exported from the notebook in `file`. */
export function exportPaths(file: string, notebook: Notebook, folder: string, stems: string[]): PathFor {
  const kept = new ProtectedFiles([{ ...notebook, path: file, bytes: readFileSync(file) }]);
  return (stem, format) => kept.pathFor(folder, stem, format, { otherStems: stems, warn });
}

async function write(path: string, make: () => Promise<string | Uint8Array> | string): Promise<void> {
  try {
    await writeAtomically(path, await make());
  } catch (error) {
    throw new Exit(ExitStatus.Failure, `cannot write ${path}: ${causeOf(error)}`);
  }
  console.error(`wrote ${path}`);
}

export async function exportReport(
  report: Report,
  pathFor: PathFor,
  stem: string,
  { format: formats = ['svg', 'csv'], width: page, dpi }: ExportFlags,
): Promise<void> {
  const exporter = await import('../charts/export/exporter');
  for (const format of formats)
    await write(pathFor(stem, format), () => exporter.exportReport(report, format, { page, dpi, warn }));
}

export async function exportNotebook(
  path: string,
  title: string,
  notebook: Notebook,
  reports: Map<Plan, Report>,
): Promise<void> {
  const exporter = await import('../charts/export/exporter');
  await write(path, () => exporter.notebookToHtml(title, notebook, reports));
}
