// What the tools that watch Linux's block layer have in common.
import { listOf, quote } from '../../../schema/suggest';
import { SECTOR_BYTES } from '../columns';
import { EventReader } from '../event-reader';
import type { ReaderOptions, Reading, Sample } from '../format';
import type { Lines } from '../lines';
import { flagsOperation } from '../table/operations';

/** One request appears at several stages. These are the ones to count, best first. */
export const STAGES: Record<string, string> = { Q: 'queued', D: 'issued', I: 'inserted', C: 'completed' };

export const bestStage = (seen: (string | undefined)[]): string | undefined =>
  Object.keys(STAGES).find((stage) => seen.includes(stage));

const LOST = /\blost \d+ (events|samples|chunks)|\b\d+ events dropped/i;

export abstract class BlockReader extends EventReader {
  protected emitBlocks(device: string, rwbs: string, sector: number, sizeBytes: number): string | undefined {
    // Each kernel adds flags of its own.
    const operation = flagsOperation(rwbs) ?? flagsOperation(/^[RWD]/i.exec(rwbs)?.[0] ?? '');
    if (operation === undefined) return this.tally(`commands left out with the unknown flags ${quote(rwbs)}`);
    const { op, flushesBefore, flushesAfter } = operation;
    if (flushesBefore) this.emitFlush(device);
    // A command that is passed through to the device has no sector, and shows the largest.
    if (op === undefined || sizeBytes === 0 || sector < 0 || sector >= 2 ** 63)
      return flushesBefore ? undefined : this.tally('commands left out that move no data');
    const cause = this.emit(op, device, sector * SECTOR_BYTES, sizeBytes);
    if (cause === undefined && flushesAfter) this.emitFlush(device);
    return cause;
  }

  /** Whether the line is the recorder's word that it fell behind. */
  protected tellsOfLoss(line: string): boolean {
    if (LOST.test(line)) this.tally('places where the recorder says that it lost events', 'warning');
    return LOST.test(line);
  }
}

/** For a log that shows each request at several stages. */
export abstract class StagedReader extends BlockReader {
  private readonly counted = new Set<string>();
  private readonly passedOver = new Set<string>();

  constructor(
    lines: Lines,
    options: ReaderOptions,
    private readonly stage: string,
  ) {
    super(lines, options);
    options.remarks.warn(() => {
      const missed = [...this.passedOver].filter((device) => !this.counted.has(device));
      if (missed.length === 0 || this.counted.size === 0) return undefined;
      return `the requests of ${listOf(missed, 'and')} are left out, since none is shown as ${STAGES[stage]}, as the others are; put its lines in a file of their own`;
    });
  }

  /** Whether this event is the one at which its request is counted. */
  protected counts(stage: string, device: string): boolean {
    if (stage in STAGES) (stage === this.stage ? this.counted : this.passedOver).add(device);
    return stage === this.stage;
  }
}

/** `seen` holds the stages of the sample's events. */
export function stagedReading(
  seen: (string | undefined)[],
  sample: Sample,
  open: (stage: string) => Reading['open'],
): Reading {
  const stage = bestStage(seen);
  const counted = sample.stage ?? stage ?? 'Q';
  return {
    layout: `${STAGES[counted]} (${counted}) events, time in s, offset and size in 512 B sectors`,
    hasTimes: true,
    hasAddresses: true,
    stage: stage ?? '',
    open: open(counted),
  };
}
