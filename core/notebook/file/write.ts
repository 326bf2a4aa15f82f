import { decodeText, encodeText } from '../../schema/text';
import {
  type Cell,
  CELL_BREAK,
  type Document,
  type FileLayout,
  FORMAT_VERSION,
  splitLines,
  toCellText,
  toRaw,
} from './document';
import { closes, findFences } from './fences';

const NEW_FILE: FileLayout = {
  encoding: 'utf-8',
  markBytes: 0,
  eol: '\n',
  frontMatter: `---\ntierbook: ${FORMAT_VERSION}\n---\n`,
  tail: '',
};

export interface WrittenDocument {
  bytes: Uint8Array;
  /** Where each cell's text starts in the file, from 0. */
  cellLines: number[];
}

/** The cell's old lines if it is unchanged. */
function unchangedRaw({ text, layout }: Cell): string | undefined {
  return layout?.raw !== undefined && toCellText(layout.raw) === text ? layout.raw : undefined;
}

/** The fence lines around a cell. Whatever the cell holds, they keep it from running into the next. */
function fencesFor(cell: Cell, isLast: boolean, eol: string): { open: string; close: string } {
  const lines = splitLines(cell.text);
  if (cell.kind === 'markdown') {
    const dangling = isLast ? undefined : findFences(lines).find(({ end }) => end === lines.length);
    return { open: '', close: dangling ? dangling.marker + eol : '' };
  }
  const { open = '', close = '' } = cell.layout ?? {};
  let marker = /^[`~]+/.exec(open)?.[0];
  if (marker !== undefined && !lines.some((line) => closes(line, marker as string))) {
    const staysOpen = isLast && unchangedRaw(cell) !== undefined;
    return { open, close: close === '' && !staysOpen ? marker + eol : close };
  }
  for (marker = '```'; lines.some((line) => closes(line, marker as string));) marker += '`';
  return { open: `${marker}yaml${eol}`, close: marker + eol };
}

/** A document that was read and not edited comes out byte for byte as it went in. */
export function writeDocument({ cells, layout = NEW_FILE }: Document): WrittenDocument {
  const { eol } = layout;
  const pieces: string[] = [];
  let lineCount = 0;
  const append = (piece: string): void => {
    if (piece === '') return;
    if (pieces.length > 0 && !/[\r\n]$/.test(pieces[pieces.length - 1])) pieces.push(eol);
    pieces.push(piece);
    lineCount += splitLines(piece).length;
  };

  append(layout.frontMatter);
  const cellLines = cells.map((cell, index) => {
    const lead = cell.layout?.lead ?? (pieces.length > 0 ? eol : '');
    const needsBreak =
      cell.kind === 'markdown' && cells[index - 1]?.kind === 'markdown' && !lead.includes(CELL_BREAK);
    const { open, close } = fencesFor(cell, index === cells.length - 1, eol);
    append(needsBreak ? eol + CELL_BREAK + eol + eol : lead);
    append(open);
    const line = lineCount;
    append(unchangedRaw(cell) ?? toRaw(cell.text, eol));
    append(close);
    return line;
  });
  append(layout.tail);

  const text = pieces.join('');
  const original = layout.original === undefined ? undefined : Buffer.from(layout.original, 'base64');
  return {
    bytes: original && decodeText(original).text === text ? original : encodeText(text, layout),
    cellLines,
  };
}
