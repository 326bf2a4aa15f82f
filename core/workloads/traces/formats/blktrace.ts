// blktrace's binary output: `struct blk_io_trace` of Linux's blktrace_api.h. Each record is turned into the line that
// blkparse would print, so that both are read by the same rules.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../../schema/input-error';
import { listOf } from '../../../schema/suggest';
import { SECTOR_BYTES } from '../columns';
import type { TraceFormat } from '../format';
import { type ByteStream, Cursor, streamOf } from '../input/bytes';
import { Lines } from '../lines';
import { BlkparseReader, stagesIn } from './blkparse';
import { stagedReading } from './block-events';

const RECORD_BYTES = 48;
/** With the version, 7, in its last byte. */
const MAGIC = 0x65617407;
const RECORDS_PER_CHUNK = 1024;
const MINOR_BITS = 20;

/** The upper half of `action`. */
const enum Category {
  Write = 1 << 1,
  Flush = 1 << 2,
  PassThrough = 1 << 9,
  Notice = 1 << 10,
  Discard = 1 << 13,
  Fua = 1 << 15,
}

/** By the low byte of `action`. */
const STAGE_BY_ACTION: Partial<Record<number, string>> = { 1: 'Q', 7: 'D', 8: 'C', 12: 'I' };

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Whether the machine that wrote the record was little-endian; undefined if it is no record. */
function isLittleEndian(record: Uint8Array): boolean | undefined {
  return record.length < 4
    ? undefined
    : [true, false].find((order) => viewOf(record).getUint32(0, order) === MAGIC);
}

/** Empty if the record is not one of a request's stages. */
function lineOf(record: DataView, isLittle: boolean): string {
  const [sizeBytes, action, device] = [24, 28, 36].map((at) => record.getUint32(at, isLittle));
  const has = (category: Category): boolean => ((action >>> 16) & category) !== 0;
  const stage = STAGE_BY_ACTION[action & 0xff];
  if (stage === undefined || has(Category.Notice)) return '';
  const kind = has(Category.Discard) ? 'D' : has(Category.Write) ? 'W' : 'R';
  const rwbs = (has(Category.Flush) ? 'F' : '') + kind + (has(Category.Fua) ? 'F' : '');
  const digits = String(record.getBigUint64(8, isLittle)).padStart(10, '0');
  const seconds = `${digits.slice(0, -9)}.${digits.slice(-9)}`;
  const sectors = has(Category.PassThrough) ? 0 : Math.floor(sizeBytes / SECTOR_BYTES);
  const name = `${device >>> MINOR_BITS},${device & (2 ** MINOR_BITS - 1)}`;
  return `${name} 0 0 ${seconds} 0 ${stage} ${rwbs} ${record.getBigUint64(16, isLittle)} + ${sectors}`;
}

/** One line for each record. `onDamage` is told why the text ends early. */
function asText(stream: ByteStream, onDamage: (cause: string, record: number) => void): ByteStream {
  const cursor = new Cursor(stream);
  let records = 0;
  let isDamaged = false;
  const nextLine = (): string => {
    const record = cursor.take(RECORD_BYTES);
    const isLittle = isLittleEndian(record);
    records++;
    const isWhole = record.length === RECORD_BYTES;
    if (
      isWhole &&
      isLittle !== undefined &&
      cursor.skipTo(cursor.position + viewOf(record).getUint16(46, isLittle))
    )
      return lineOf(viewOf(record), isLittle);
    isDamaged = true;
    onDamage(
      isWhole && isLittle === undefined
        ? "this record does not start with blktrace's mark"
        : 'the last record is cut short',
      records,
    );
    return '';
  };
  return {
    next(): Uint8Array | null {
      let text = '';
      for (let i = 0; i < RECORDS_PER_CHUNK && !isDamaged && !cursor.isAtEnd; i++) text += `${nextLine()}\n`;
      return text === '' ? null : Buffer.from(text, 'latin1');
    },
  };
}

/** A warning, if some of the files that blktrace writes for each processor are named and others are not. */
export function missingSiblings(paths: string[]): string | undefined {
  const stem = /^(.*\.blktrace\.)\d+$/.exec(paths[0])?.[1];
  if (stem === undefined) return undefined;
  const missing: string[] = [];
  for (let cpu = 0; existsSync(stem + cpu) || cpu === 0; cpu++)
    if (!paths.includes(stem + cpu) && existsSync(stem + cpu)) missing.push(basename(stem + cpu));
  if (missing.length === 0) return undefined;
  return `the other processors' requests, in ${listOf(missing, 'and')}, are not read; end the path with \`.blktrace.*\` to merge them all`;
}

export const blktrace: TraceFormat = {
  name: 'blktrace',
  description:
    "blktrace's binary output, read as `blkparse` is. Give every processor's file, as in `sda.blktrace.*`.",
  detect: ({ bytes }) => (isLittleEndian(bytes) === undefined ? undefined : 'signature'),
  interpret(sample) {
    const text = new Cursor(asText(streamOf(sample.bytes), () => undefined)).take(2 * sample.bytes.length);
    return stagedReading(
      stagesIn(text.toString().split('\n')),
      sample,
      (stage) =>
        ({ bytes, path }, options) => {
          const lines: Lines = new Lines(
            asText(bytes, (cause, line) => {
              throw new InputError(cause, { file: path, line });
            }),
            path,
          );
          return new BlkparseReader(lines, options, stage);
        },
    );
  },
};
