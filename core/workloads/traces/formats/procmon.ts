// The CSV that Windows's Process Monitor saves. It writes numbers and times as the machine's locale does.
import { Op } from '../../../engine/request';
import { quote } from '../../../schema/suggest';
import { EventReader } from '../event-reader';
import type { ReaderOptions, Reading, TraceFormat } from '../format';
import type { Lines } from '../lines';
import { NamedRows } from '../table/named-rows';
import { doubtShortened, WrittenTimes } from '../table/written-time';

const REQUIRED = ['operation', 'path', 'detail'];
const TIMES = ['time of day', 'relative time'];

/** With the names that "Enable Advanced Output" gives them. */
const OPS: [RegExp, Op][] = [
  [/^(ReadFile|IRP_MJ_READ|FASTIO_READ)$/i, Op.Read],
  [/^(WriteFile|IRP_MJ_WRITE|FASTIO_WRITE)$/i, Op.Write],
  [/^(FlushBuffersFile|IRP_MJ_FLUSH_BUFFERS)$/i, Op.Flush],
];
const RANGE = /Offset: (-?\d+(?:\D\d{2,3})*), Length: (\d+(?:\D\d{2,3})*)/i;

const ungrouped = (digits: string): number => Number(digits.replace(/[^\d-]/g, ''));

class ProcmonReader extends EventReader {
  private readonly writtenTimes = new WrittenTimes();
  /** For each file that programs have read or written themselves, how far it is known to reach. */
  private readonly ends = new Map<string, number>();

  constructor(
    lines: Lines,
    options: ReaderOptions,
    private readonly table: NamedRows,
    private readonly timeName: string | undefined,
  ) {
    super(lines, options);
  }

  protected parse(): string | undefined {
    const row = this.table.rowOf(this.lines);
    if (row === undefined) return undefined;
    const op = OPS.find(([pattern]) => pattern.test(row('operation')))?.[1];
    if (op === undefined) return this.tally('events left out that are not reads, writes or flushes');
    if (!/^(SUCCESS|)$/i.test(row('result')))
      return this.tally('requests left out that failed, or found the end of a file');
    if (this.timeName) {
      // Some locales put points between hours, minutes and seconds.
      const time = this.writtenTimes.read(
        row(this.timeName).replace(/^(\d+)\.(\d\d)\.(?=\d\d[.,])/, '$1:$2:'),
      );
      if (time === undefined) return `the time ${quote(row(this.timeName))} is not a time of day`;
      this.timeNs = time.seconds * 1e9 + time.ns;
    }
    const path = row('path').toLowerCase();
    return op === Op.Flush ? this.emitFlush(path) : this.transfer(op, path, row('detail'));
  }

  private transfer(op: Op, path: string, detail: string): string | undefined {
    const [, offset, length] = RANGE.exec(detail) ?? [];
    if (offset === undefined) return 'its `Detail` has no `Offset` and `Length`';
    const endBytes = this.ends.get(path);
    const isPaging = /Paging I\/O/i.test(detail);
    // Paging I/O is all that shows of a mapped file. For any other, it is the cache serving requests already counted.
    if (isPaging && endBytes !== undefined)
      return this.tally("paging requests left out, which are Windows's own cache at work");
    // An append has the offset -1.
    const offsetBytes = offset.startsWith('-') ? (endBytes ?? 0) : ungrouped(offset);
    if (!isPaging) this.ends.set(path, Math.max(endBytes ?? 0, offsetBytes + ungrouped(length)));
    const cause = this.emit(op, path, offsetBytes, ungrouped(length));
    if (cause === undefined && op === Op.Write && /Write Through/i.test(detail)) this.emitFlush(path, true);
    return cause;
  }
}

export const procmon: TraceFormat = {
  name: 'procmon',
  description:
    "The CSV of Windows's Process Monitor: the reads, writes and flushes that succeeded. Each file is a volume.",
  detect: (sample) => (NamedRows.find(sample, REQUIRED) ? 'signature' : undefined),
  interpret(sample): Reading {
    const table = NamedRows.demand(sample, REQUIRED);
    const timeName = TIMES.find((name) => table.has(name));
    doubtShortened(table.firstValues(sample, timeName ?? ''), sample.remarks);
    table.reportUnused(sample, [...REQUIRED, 'result', timeName ?? '']);
    return {
      layout: `${timeName ? `${timeName}, ` : ''}operation, path, offset and length in B`,
      hasTimes: timeName !== undefined,
      hasAddresses: true,
      open: ({ lines }, options) => new ProcmonReader(lines, options, table, timeName),
    };
  },
};
