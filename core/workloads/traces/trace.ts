import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Batch, BatchSource } from '../../engine/batch';
import { Op } from '../../engine/request';
import { NS_PER_SECOND } from '../../engine/simulation';
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { plural } from '../../schema/units';
import type { TraceSpec } from '../spec';
import { asUtf8, FileStream, peek } from './bytes';
import { decompressed } from './decompress';
import { interpret, SAMPLE_BYTES } from './detect';
import type { Reading, TraceReader } from './format';
import { Lines } from './lines';

/** What was read, so that the user can tell that it was read rightly. */
export interface TraceSummary {
  file: string;
  format: string;
  layout: string;
  reads: number;
  writes: number;
  flushes: number;
  deletes: number;
  volumes: number;
  /** From the first request to the latest; absent without timestamps. */
  seconds?: number;
}

/** An object has no address, but blocks and devices need one: small ids lie side by side, `spacingBytes` apart. */
function placeObjects({ offsetBytes, idLow, idHigh, length }: Batch, spacingBytes: number): void {
  const spacing = Math.min(spacingBytes, 2 ** 20);
  for (let row = 0; row < length; row++) offsetBytes[row] = ((idLow[row] ^ idHigh[row]) >>> 0) * spacing;
}

/** An open trace file, read once from start to end in constant memory. */
export class Trace implements BatchSource {
  readonly reading: Reading;
  /** Turned off by a reader that only looks at ids, to save making addresses up. */
  needsAddresses = true;
  /** Turned on by a reader that splits requests into blocks, which takes exact addresses. */
  isSplit = false;
  private readonly format: string;
  private readonly file: FileStream;
  private readonly fileBytes: number;
  private readonly reader: TraceReader;
  private readonly counts = new Float64Array(Op.Delete + 1);
  private latestNs = 0;
  private skipped = 0;
  private firstSkip = '';

  constructor(private readonly spec: TraceSpec) {
    const { trace: path, size: sizeBytes } = spec;
    this.file = new FileStream(path);
    try {
      this.fileBytes = statSync(path).size;
      const raw = peek(this.file, 1);
      const { head, stream } = peek(decompressed(raw.stream, raw.head, path), SAMPLE_BYTES);
      ({ format: this.format, reading: this.reading } = interpret(head, { ...spec, path }));
      const input = { path, bytes: stream, lines: new Lines(asUtf8(stream, head), path) };
      this.reader = this.reading.open(input, {
        sizeBytes,
        onBadLine: (lines, cause) => this.badLine(lines, cause),
      });
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get progress(): number {
    return this.file.readBytes / this.fileBytes;
  }

  read(batch: Batch): boolean {
    if (!this.reader.read(batch)) {
      if (this.counts[Op.Read] + this.counts[Op.Write] > 0) return false;
      throw new InputError(`the trace ${quote(basename(this.spec.trace))} has no reads or writes`);
    }
    const { op, timeNs, length } = batch;
    if (batch.isAllReads) this.counts[Op.Read] += length;
    else for (let row = 0; row < length; row++) this.counts[op[row]]++;
    if (this.needsAddresses && !this.reading.hasAddresses) placeObjects(batch, this.spec.size);
    if (this.isSplit) this.checkAddresses(batch);
    this.latestNs = Math.max(this.latestNs, timeNs[length - 1]);
    return true;
  }

  summary(): TraceSummary {
    const { counts, reading } = this;
    return {
      file: basename(this.spec.trace),
      format: this.format,
      layout: reading.layout,
      reads: counts[Op.Read],
      writes: counts[Op.Write],
      flushes: counts[Op.Flush],
      deletes: counts[Op.Delete],
      volumes: Math.max(1, this.reader.volumes ?? 1),
      seconds: reading.hasTimes ? this.latestNs / NS_PER_SECOND : undefined,
    };
  }

  warnings(): string[] {
    if (this.skipped === 0) return [];
    return [
      `skipped ${plural(this.skipped, 'bad line')} of ${basename(this.spec.trace)}, the first at ${this.firstSkip}`,
    ];
  }

  close(): void {
    this.file.close();
  }

  private checkAddresses({ offsetBytes, length }: Batch): void {
    for (let row = 0; row < length; row++) {
      if (offsetBytes[row] <= Number.MAX_SAFE_INTEGER) continue;
      throw new InputError(
        `${quote(basename(this.spec.trace))} has addresses past 2^53 bytes, which cannot be split into blocks; use \`as: objects\``,
      );
    }
  }

  private badLine(lines: Lines, cause: string): void {
    if (this.spec.badLines === 'stop')
      throw lines.error(`${cause}; mend the line, or set \`badLines: skip\``);
    if (this.skipped++ === 0) this.firstSkip = `line ${lines.number}: ${cause}`;
  }
}

/** Opens a trace, uses it and closes it. */
export function withTrace<T>(spec: TraceSpec, use: (trace: Trace) => T): T {
  const trace = new Trace(spec);
  try {
    return use(trace);
  } finally {
    trace.close();
  }
}
