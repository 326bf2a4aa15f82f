import { SECTOR_BYTES } from '../columns';
import type { TraceFormat } from '../format';
import { StagedReader, stagedReading } from './block-events';

const EVENT = /^(\d+),\s*(\d+)\s+\d+\s+\d+\s+(-?\d+[.,]\d+)\s+\d+\s+([a-z]{1,2})\s+([a-z]+)\s*(.*)$/i;
/** A processor's, the total, or with `-s` a program's. */
const SUMMARY_START = /^(CPU\s*\d+|Total)\s*\(|^[^,]+ \(\d+(, \.\.\.)?\)$/i;
const CHATTER = /^(Input file |Throughput |Events |Skips:|Bad magic|=== \S+ ===|\^C|#)/i;

export const nsOf = (seconds: string): number => Math.round(Number(seconds.replace(',', '.')) * 1e9);

/** blkparse prints a time just before its zero as the low 32 bits of the seconds in 2^64 ns less that much. */
const WRAP_NS = 1_266_874_889_709_551_616;

export class BlkparseReader extends StagedReader {
  private hasBegun = false;
  private isInSummary = false;

  protected parse(line: string): string | undefined {
    const [, major, minor, seconds, action, rwbs, rest] = EVENT.exec(line) ?? [];
    if (major === undefined) {
      this.isInSummary ||= SUMMARY_START.test(line);
      const isTitle = !this.hasBegun && !/^\d/.test(line);
      const isHarmless = this.tellsOfLoss(line) || this.isInSummary || isTitle || CHATTER.test(line);
      return isHarmless ? undefined : 'it is not a blkparse event';
    }
    this.hasBegun = true;
    this.isInSummary = false;
    const device = `${major},${minor}`;
    if (!this.counts(action.toUpperCase(), device)) return undefined;
    this.timeNs = nsOf(seconds);
    if (this.timeNs <= WRAP_NS && this.timeNs > WRAP_NS - 3600e9) {
      this.timeNs -= WRAP_NS;
      this.tally(
        "times that wrapped round from just before the trace's start, and are put back there",
        'timeDoubt',
      );
    }
    const [, sector, sectors = '0'] = /^(\d+)\s*\+\s*(\d+)/.exec(rest) ?? [];
    if (sector === undefined && !/^(\d+\s*)?(\(.*\)\s*)?(\[|$)/.test(rest))
      return 'it has no `sector + count`';
    return this.emitBlocks(device, rwbs, Number(sector ?? 0), Number(sectors) * SECTOR_BYTES);
  }
}

export const stagesIn = (lines: string[]): (string | undefined)[] =>
  lines.map((line) => EVENT.exec(line.trim())?.[4].toUpperCase());

export const blkparse: TraceFormat = {
  name: 'blkparse',
  description:
    "blkparse's default output. Queued events are used; if there are none, issued, inserted or completed ones.",
  detect: ({ lines }) => (lines.some((line) => EVENT.test(line.trim())) ? 'signature' : undefined),
  interpret: (sample) =>
    stagedReading(
      stagesIn(sample.allLines),
      sample,
      (stage) => (input, options) => new BlkparseReader(input.lines, options, stage),
    ),
};
