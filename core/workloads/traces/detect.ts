import { basename } from 'node:path';
import { InputError } from '../../schema/input-error';
import { listOf, quote } from '../../schema/suggest';
import { decodeText } from '../../schema/text';
import { EVIDENCE, type Reading, type Sample, type TraceChoice, type TraceFormat } from './format';
import { csv } from './formats/csv';
import { MAX_LINE_BYTES } from './lines';
import { traceFormats } from './registry';
import type { Remarks } from './remarks';
import { explainNoTable } from './table/find-table';

export const SAMPLE_BYTES = 4 * MAX_LINE_BYTES;
const SAMPLE_LINES = 200;

/** A file whose format cannot be told, or that cannot be read in the format that it was said to have. */
export class UnknownTrace extends InputError {}
export class EmptyTrace extends InputError {}

const packedWith = (tool: string): string =>
  `it is compressed with ${tool}, which is not read; decompress it first`;

/** Files that hold a trace, or stand for one, but are not one, by their first bytes. */
const WRAPPERS: [start: RegExp, remedy: string][] = [
  [/^\cD"M\cX/, packedWith('lz4')],
  [/^7z\xbc\xaf/, packedWith('7-Zip')],
  [/^Rar!\cZ/, packedWith('RAR')],
  [
    /^(PK\cC\cD|.{257}ustar[\0 ])/s,
    'it is an archive within a compressed file or another archive; extract it first',
  ],
  [/^PERFILE2/, "it is perf's binary output; turn it into text with `perf script` first"],
  [/^\cW\cHDtracing/, "it is trace-cmd's binary output; turn it into text with `trace-cmd report` first"],
  [/^PML_/, "it is Process Monitor's own format; save it from there as CSV"],
  [/^PAR1/, 'it is a Parquet file; save it as CSV'],
  [/^\xd0\xcf\cQ\xe0/, 'it is a spreadsheet or a document; save the trace as CSV'],
  [/^version https:\/\/git-lfs/, 'it is only a pointer to a file in Git LFS; fetch that with `git lfs pull`'],
  [/^\s*<(!doctype html|html)/i, 'it is a web page; download the raw file instead'],
];

/** Text has next to no control characters but those of layout and colour. */
function isText(text: string): boolean {
  const start = text.slice(0, 256);
  const controls = start.replace(/[\t\n\r\f]|\p{Cc}\[|\P{Cc}/gu, '');
  return start.split('\0').length <= 2 && controls.length <= 1 + start.length / 20;
}

function sampleOf(head: Uint8Array, path: string, choice: TraceChoice, remarks: Remarks): Sample {
  const bytes = head.subarray(0, SAMPLE_BYTES);
  const start = String.fromCharCode(...bytes.subarray(0, 512));
  const wrapper = WRAPPERS.find(([mark]) => mark.test(start));
  if (wrapper) throw new InputError(wrapper[1]);
  if (!isText(decodeText(bytes.subarray(0, 1024)).text))
    return { ...choice, path, bytes, lines: [], allLines: [], remarks };
  const { text } = decodeText(bytes);
  const allLines = text.split(/\r\n?|\n/);
  if (head.length >= SAMPLE_BYTES) allLines.pop();
  const lines = allLines.slice(0, SAMPLE_LINES);
  const long = lines.length === 0 ? 0 : lines.findIndex((line) => line.length > MAX_LINE_BYTES);
  if (long >= 0)
    throw new UnknownTrace('this line is longer than the limit of 64 KiB', { file: path, line: long + 1 });
  if (text.trim() === '') throw new EmptyTrace('it is empty');
  return { ...choice, path, bytes, lines, allLines, remarks };
}

function detect(sample: Sample): { format: TraceFormat; isGuess: boolean } {
  const findings = traceFormats.all.map((format) => ({ format, evidence: format.detect(sample) }));
  for (const strength of EVIDENCE) {
    const fits = findings.flatMap(({ format, evidence }) => (evidence === strength ? format : []));
    if (fits.length === 1) return { format: fits[0], isGuess: strength === 'guess' };
    if (fits.length > 1) {
      throw new InputError(`it could be ${listOf(fits.map(({ name }) => name))}; choose one with \`format\``);
    }
  }
  if (sample.lines.length === 0) {
    throw new InputError(
      'it is not text, nor a binary format that Tierbook knows; if it holds nothing but keys, set `format` to `keys32` or `keys64`',
    );
  }
  if (/^\s*(\[\s*)?(\{\s*("|$)|\[$)/.test(sample.lines[0]))
    throw new InputError('it is JSON; save the trace as CSV');
  const [near] = traceFormats.all.flatMap((format) => format.resemblance?.(sample) ?? []);
  throw new InputError(`${near ? `${near}. As it stands, ` : ''}${explainNoTable(sample).message}`);
}

/** Decides how to read a file that starts with `head`. */
export function interpret(
  head: Uint8Array,
  path: string,
  choice: TraceChoice,
  remarks: Remarks,
): { format: string; reading: Reading; isGuess: boolean } {
  try {
    const sample = sampleOf(head, path, choice, remarks);
    const named = choice.format ? traceFormats.get(choice.format) : choice.columns && csv;
    const { format, isGuess } = named ? { format: named, isGuess: false } : detect(sample);
    for (const key of ['columns', 'timeUnit'] as const) {
      if (choice[key] !== undefined && !format.heeds?.includes(key))
        remarks.warn(`\`${key}\` is not used, since the format ${quote(format.name)} has no need of it`);
    }
    return { format: format.name, reading: format.interpret(sample), isGuess };
  } catch (error) {
    if (!(error instanceof InputError) || error.place) throw error;
    const Refusal = error instanceof EmptyTrace ? EmptyTrace : UnknownTrace;
    throw new Refusal(`cannot read the trace ${quote(basename(path))}: ${error.message}`);
  }
}
