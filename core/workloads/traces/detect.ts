import { basename } from 'node:path';
import { InputError } from '../../schema/input-error';
import { listOf, quote } from '../../schema/suggest';
import { decodeText } from '../../schema/text';
import type { Columns } from './columns';
import { EVIDENCE, type Reading, type Sample, type TraceFormat } from './format';
import { csv } from './formats/csv';
import { MAX_LINE_BYTES } from './lines';
import { traceFormats } from './registry';

export const SAMPLE_BYTES = 4 * MAX_LINE_BYTES;
const SAMPLE_LINES = 200;

const packedWith = (tool: string): string =>
  `it is compressed with ${tool}, and only gzip and zstd are read; decompress it first`;

/** Files that hold a trace but are not one, by their first bytes. */
const WRAPPERS: [start: RegExp, remedy: string][] = [
  [/^BZh[1-9]1AY/, packedWith('bzip2')],
  [/^\xfd7zXZ/, packedWith('xz')],
  [/^\cD"M\cX/, packedWith('lz4')],
  [/^PK\cC\cD/, packedWith('zip')],
  [/^.{257}ustar[\0 ]/s, 'it is a tar archive; extract the trace from it first'],
  [/^(\cGtae|eat\cG)/, "it is blktrace's binary output; turn it into text with `blkparse` first"],
];

/** What the user has said about a trace. */
export interface TraceChoice {
  path: string;
  format?: string;
  columns?: Columns;
}

function sampleOf(head: Uint8Array, { path, columns }: TraceChoice): Sample {
  const bytes = head.subarray(0, SAMPLE_BYTES);
  const start = String.fromCharCode(...bytes.subarray(0, 512));
  const wrapper = WRAPPERS.find(([mark]) => mark.test(start));
  if (wrapper) throw new InputError(wrapper[1]);
  const { text } = decodeText(bytes);
  const lines = text.split(/\r\n?|\n/, SAMPLE_LINES + 1);
  if (lines.length > SAMPLE_LINES || head.length >= SAMPLE_BYTES) lines.pop();
  const isBinary = text.slice(0, 256).split('\0').length > 2;
  const long = lines.length === 0 ? 0 : lines.findIndex((line) => line.length > MAX_LINE_BYTES);
  if (!isBinary && long >= 0)
    throw new InputError('this line is longer than the limit of 64 KiB', { file: path, line: long + 1 });
  if (!isBinary && text.trim() === '') throw new InputError('it is empty');
  return { path, bytes, lines: isBinary ? [] : lines, columns };
}

function detect(sample: Sample): TraceFormat {
  const findings = traceFormats.all.map((format) => ({ format, evidence: format.detect(sample) }));
  for (const strength of EVIDENCE) {
    const fits = findings.filter(({ evidence }) => evidence === strength).map(({ format }) => format);
    if (fits.length === 1) return fits[0];
    if (fits.length > 1) {
      throw new InputError(`it could be ${listOf(fits.map(({ name }) => name))}; choose one with \`format\``);
    }
  }
  if (sample.lines.length === 0)
    throw new InputError('it is not text, nor a binary format that Tierbook knows');
  // Its complaint names the columns that were found, and the remedy.
  return csv;
}

/** Decides how to read a trace that starts with `head`. */
export function interpret(head: Uint8Array, choice: TraceChoice): { format: string; reading: Reading } {
  try {
    const sample = sampleOf(head, choice);
    const format = choice.format ? traceFormats.get(choice.format) : choice.columns ? csv : detect(sample);
    return { format: format.name, reading: format.interpret(sample) };
  } catch (error) {
    if (!(error instanceof InputError) || error.place) throw error;
    throw new InputError(`cannot read the trace ${quote(basename(choice.path))}: ${error.message}`);
  }
}
