import type { TextFormat } from '../../schema/text';

export const FORMAT_VERSION = 1;

/** Keeps two Markdown cells apart, and shows as nothing. */
export const CELL_BREAK = '<!-- -->';

/** The exact text around a cell, so that saving changes no byte. New cells have none. */
export interface CellLayout {
  /** The blank lines before it. */
  lead: string;
  /** A code cell's fence lines. `close` is empty if the file ended first. */
  open?: string;
  close?: string;
  /** Its content as it was, where the cell's text and the file's line ending do not give that back. */
  raw?: string;
}

export interface Cell {
  kind: 'markdown' | 'code';
  /** With `\n` line endings and none at the end. */
  text: string;
  layout?: CellLayout;
}

export interface FileLayout extends TextFormat {
  frontMatter: string;
  /** The blank lines after the last cell. */
  tail: string;
  eol: string;
  /** The file in base64, where it had bytes that decoding does not give back. */
  original?: string;
}

export interface Document {
  cells: Cell[];
  layout?: FileLayout;
}

export function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

/** A cell's text from its lines in the file. */
export function toCellText(raw: string): string {
  return raw.replace(/\r\n?/g, '\n').replace(/\n$/, '');
}

/** A cell's lines in the file from its text. */
export function toRaw(text: string, eol: string): string {
  return text === '' ? '' : `${text}\n`.replaceAll('\n', eol);
}
