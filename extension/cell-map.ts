import { homedir } from 'node:os';
import { dirname } from 'node:path';
import * as vscode from 'vscode';
import type { CodeCell } from '../core/language/source';
import type { Place } from '../core/notebook/diagnostics';
import { writeDocument } from '../core/notebook/file/write';
import { toDocument } from './serializer';

/** Where the notebook's relative paths start. An unsaved one borrows the workspace's folder. */
export function folderOf(document: vscode.NotebookDocument): string {
  if (!document.isUntitled) return dirname(document.uri.fsPath);
  return vscode.workspace.workspaceFolders?.at(0)?.uri.fsPath ?? homedir();
}

/** An open notebook as the very bytes that saving would write, and where each cell lies in them. */
export class CellMap {
  readonly bytes: Uint8Array;
  readonly folder: string;
  private readonly cells: vscode.NotebookCell[];
  private readonly versions: number[];
  private readonly texts: string[];
  private readonly cellLines: number[];

  constructor(private readonly document: vscode.NotebookDocument) {
    this.cells = document.getCells();
    this.versions = this.cells.map((cell) => cell.document.version);
    this.folder = folderOf(document);
    const contents = this.cells.map(({ kind, metadata, document: text }) => ({
      kind,
      metadata,
      value: text.getText(),
    }));
    const file = toDocument(contents, document.metadata);
    this.texts = file.cells.map(({ text }) => text);
    ({ bytes: this.bytes, cellLines: this.cellLines } = writeDocument(file));
  }

  /** Whether nothing has been edited since it was made. */
  get isCurrent(): boolean {
    const cells = this.document.getCells();
    return (
      cells.length === this.cells.length &&
      cells.every((cell, i) => cell === this.cells[i] && cell.document.version === this.versions[i])
    );
  }

  codeCells(): CodeCell[] {
    return this.cells.flatMap(({ kind }, i) =>
      kind === vscode.NotebookCellKind.Code ? [{ text: this.texts[i], line: this.cellLines[i] }] : [],
    );
  }

  firstLineOf(cell: vscode.NotebookCell): number {
    return this.cellLines[this.cells.indexOf(cell)];
  }

  /** The cell that holds a place in the file, and the range within it. A fence counts as its cell's first line. */
  locate({
    line,
    column,
    endLine,
    endColumn,
  }: Place): { cell: vscode.NotebookCell; range: vscode.Range } | undefined {
    const opensAt = (index: number): number =>
      this.cellLines[index] - (this.cells[index].kind === vscode.NotebookCellKind.Code ? 1 : 0);
    const index = Math.max(
      0,
      this.cells.findLastIndex((_, i) => opensAt(i) <= line),
    );
    const cell = this.cells.at(index);
    if (cell === undefined) return undefined;
    const first = this.cellLines[index];
    const range =
      line < first
        ? cell.document.lineAt(0).range
        : new vscode.Range(line - first, column, endLine - first, endColumn);
    return { cell, range };
  }

  isIn(cell: vscode.NotebookCell, place: Place): boolean {
    return this.locate(place)?.cell === cell;
  }
}
