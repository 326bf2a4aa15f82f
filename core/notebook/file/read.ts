import { parseDocument } from 'yaml';
import { quote } from '../../schema/suggest';
import { decodeText } from '../../schema/text';
import { type Diagnostic, errorAt, wholeLine } from '../diagnostics';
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
import { type Fence, findFences, opensCell } from './fences';

export interface ReadDocument extends Document {
  /** `line` is where the cell's text starts in the file, from 0. */
  cells: (Cell & { line: number })[];
  layout: FileLayout;
  diagnostics: Diagnostic[];
}

/** How many lines the front matter has. Damaged front matter has none: it stays in view as Markdown. */
function readFrontMatter(lines: string[], diagnostics: Diagnostic[]): number {
  if (lines[0]?.trimEnd() !== '---') return 0;
  const end = lines.findIndex(
    (line, index) => index > 0 && (/^(---|\.\.\.)\s*$/.test(line) || opensCell(line)),
  );
  const body = lines.slice(1, end < 0 ? undefined : end);
  const versionLine = body.findIndex((line) => /^tierbook\s*:/.test(line)) + 1;
  const fail = (line: number, message: string): number => {
    // Without the key, the dashes may be a horizontal rule.
    if (versionLine > 0) diagnostics.push(errorAt(wholeLine(line), message));
    return 0;
  };
  if (end < 0 || opensCell(lines[end]))
    return fail(0, 'the front matter is not closed; end it with a line of `---`');
  const matter = parseDocument(toCellText(body.join('')), { schema: 'failsafe' });
  const [error] = matter.errors;
  if (error)
    return fail(
      error.linePos?.[0].line ?? 0,
      'the front matter is not valid YAML; it needs only `tierbook: 1`',
    );
  if (versionLine === 0) return /^[\w-]+\s*:/.test(body[0] ?? '') ? end + 1 : 0;
  const version = String(matter.get('tierbook'));
  if (Number(version) === FORMAT_VERSION) return end + 1;
  return fail(
    versionLine,
    Number(version) > FORMAT_VERSION
      ? `this notebook has format version ${version}, and this Tierbook reads version ${FORMAT_VERSION}; update Tierbook`
      : `unknown format version ${quote(version)}; write \`tierbook: ${FORMAT_VERSION}\``,
  );
}

function checkClosed(
  { start, end, marker, isCell }: Fence,
  lines: string[],
  diagnostics: Diagnostic[],
): void {
  const swallowsCell = lines.slice(start + 1, end).some((line) => opensCell(line) && line.startsWith(marker));
  if (swallowsCell || (isCell && end === lines.length)) {
    diagnostics.push(errorAt(wholeLine(start), `this block is not closed; end it with a line of ${marker}`));
  }
}

/** Cuts a file's lines into cells, keeping every byte in some cell or its layout. */
class Cutter {
  readonly cells: ReadDocument['cells'] = [];
  /** Blank lines that no cell has taken yet. */
  lead = '';

  constructor(
    private readonly lines: string[],
    private readonly eol: string,
  ) {}

  markdown(from: number, to: number): void {
    const { lines } = this;
    let [start, end] = [from, to];
    while (start < end && lines[start].trim() === '') this.lead += lines[start++];
    while (start < end && lines[end - 1].trim() === '') end--;
    if (start < end) this.add('markdown', start, end);
    this.lead += lines.slice(end, to).join('');
  }

  add(kind: Cell['kind'], start: number, end: number, fence?: { open: string; close: string }): void {
    const raw = this.lines.slice(start, end).join('');
    const text = toCellText(raw);
    const layout = {
      lead: this.lead,
      ...fence,
      ...(raw !== toRaw(text, this.eol) || fence?.close === '' ? { raw } : {}),
    };
    this.cells.push({ kind, text, layout, line: start });
    this.lead = '';
  }
}

/** Never fails and never drops text: damage becomes a diagnostic. */
export function readDocument(bytes: Uint8Array): ReadDocument {
  const { text, damagedLine, ...format } = decodeText(bytes);
  const lines = splitLines(text);
  const eol = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const diagnostics: Diagnostic[] = [];
  if (text.includes('\0')) {
    const line = lines.findIndex((each) => each.includes('\0'));
    diagnostics.push(
      errorAt(wholeLine(line), 'this line has zero bytes in it: the file is damaged, or is not a notebook'),
    );
  } else if (damagedLine !== undefined) {
    const cure = format.encoding === 'utf-8' ? 'was read as Windows-1252' : 'has lost a character';
    const message = `this line is not valid ${format.encoding.toUpperCase()} and ${cure}; save the file as UTF-8`;
    diagnostics.push({ severity: 'warning', message, place: wholeLine(damagedLine) });
  }

  const bodyStart = readFrontMatter(lines, diagnostics);
  const fences = new Map(findFences(lines, bodyStart).map((fence) => [fence.start, fence]));
  const cutter = new Cutter(lines, eol);
  let proseStart = bodyStart;
  for (let index = bodyStart; index < lines.length; index++) {
    const fence = fences.get(index);
    if (fence?.isCell || (!fence && lines[index].trim() === CELL_BREAK)) {
      cutter.markdown(proseStart, index);
      if (fence)
        cutter.add('code', index + 1, fence.end, { open: lines[index], close: lines[fence.end] ?? '' });
      else cutter.lead += lines[index];
      proseStart = (fence?.end ?? index) + 1;
    }
    if (fence?.marker) checkClosed(fence, lines, diagnostics);
    index = fence?.end ?? index;
  }
  cutter.markdown(proseStart, lines.length);

  const layout: FileLayout = {
    ...format,
    eol,
    frontMatter: lines.slice(0, bodyStart).join(''),
    tail: cutter.lead,
  };
  if (damagedLine !== undefined) layout.original = Buffer.from(bytes).toString('base64');
  return { cells: cutter.cells, layout, diagnostics };
}
