// The block layer's tracepoints, as ftrace, trace-cmd and `perf script` print them.
import { SECTOR_BYTES } from '../columns';
import type { TraceFormat } from '../format';
import { nsOf } from './blkparse';
import { StagedReader, stagedReading } from './block-events';

const STAGE_BY_EVENT: Partial<Record<string, string>> = {
  bio_queue: 'Q',
  rq_issue: 'D',
  rq_insert: 'I',
  rq_complete: 'C',
};
const TRACEPOINT = /\s(\d{1,20}(?:[.,]\d+)?):\s+(?:\d+\s+)?(?:block:)?block_(\w+):\s*(.*)$/;
/** What the `blk` tracer prints has the stage's letter in place of a tracepoint's name. */
const BLK_TRACER = /\s(\d{1,20}[.,]\d+):\s+(\d+,\d+)\s+([A-Z])\s+([A-Z]+\s.*)$/;
/** The device and the flags; perhaps the bytes and a command; and the range. */
const REQUEST =
  /^(\d+,\d+)\s+([A-Z]+)\s+(?:(?:\d+\s+)?(?:\([^)]*\)\s+)?(\d+)\s*\+\s*(\d+)|(?:\d+\s+)?(?:\([^)]*\)\s+)?\[)/;

function eventIn(line: string): { time: string; stage?: string; rest: string } | undefined {
  const [, time, name, rest] = TRACEPOINT.exec(` ${line}`) ?? [];
  if (time !== undefined) return { time, stage: STAGE_BY_EVENT[name], rest };
  const [, blkTime, device, stage, range] = BLK_TRACER.exec(line) ?? [];
  return blkTime === undefined ? undefined : { time: blkTime, stage, rest: `${device} ${range}` };
}

class FtraceReader extends StagedReader {
  protected parse(line: string): string | undefined {
    const [, kept, written] = /^# entries-in-buffer\/entries-written: (\d+)\/(\d+)/.exec(line) ?? [];
    if (Number(kept) < Number(written))
      this.options.remarks.warn(
        `ftrace kept only ${kept} of its ${written} events; record again with a larger \`buffer_size_kb\``,
      );
    const event = line.startsWith('#') ? undefined : eventIn(line);
    if (event === undefined) {
      const isHarmless = line.startsWith('#') || this.tellsOfLoss(line);
      return isHarmless ? undefined : this.tally('lines left out that are not events of the block layer');
    }
    const [, device, rwbs, sector = '0', sectors = '0'] = REQUEST.exec(event.rest) ?? [];
    if (event.stage === undefined || !'QDIC'.includes(event.stage)) return undefined;
    if (device === undefined) return 'it has no device, flags and `sector + count`';
    if (!this.counts(event.stage, device)) return undefined;
    if (!/[.,]/.test(event.time))
      this.tally('times in ticks of an unknown clock, which are taken as ns', 'timeDoubt');
    this.timeNs = /[.,]/.test(event.time) ? nsOf(event.time) : Number(event.time);
    return this.emitBlocks(device, rwbs, Number(sector), Number(sectors) * SECTOR_BYTES);
  }
}

export const ftrace: TraceFormat = {
  name: 'ftrace',
  description:
    'The text of ftrace, `trace-cmd report` or `perf script`. `block_bio_queue` events are used; if there are none, ' +
    '`block_rq_issue`, `block_rq_insert` or `block_rq_complete`.',
  detect: ({ allLines }) =>
    allLines.some((line) => line.includes(': ') && /^\d+,\d+\s/.test(eventIn(line)?.rest ?? ''))
      ? 'signature'
      : undefined,
  interpret: (sample) =>
    stagedReading(
      sample.allLines.map((line) => eventIn(line)?.stage),
      sample,
      (stage) => (input, options) => new FtraceReader(input.lines, options, stage),
    ),
};
