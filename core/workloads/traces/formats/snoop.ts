// bcc's biosnoop and perf-tools' iosnoop. A program's name may hold spaces, so a line is read from the right.
import { InputError } from '../../../schema/input-error';
import type { ReaderOptions, Reading, Sample, TraceFormat } from '../format';
import type { Lines } from '../lines';
import { RWBS } from '../table/operations';
import { WrittenTimes } from '../table/written-time';
import { nsOf } from './blkparse';
import { BlockReader } from './block-events';

interface Snoop {
  name: string;
  description: string;
  /** Its first group is the name of the time, if there is one. */
  header: RegExp;
  /** Where these lie among a line's words, counted from the flags. The size follows the sector. */
  deviceAt: number;
  sectorAt: number;
}

const CHATTER = /^(\^C|Tracing |Ending tracing|Detaching|#|\[?\.\.\.|[$>] )/i;

class SnoopReader extends BlockReader {
  private hasBegun = false;
  private readonly writtenTimes = new WrittenTimes();

  constructor(
    lines: Lines,
    options: ReaderOptions,
    private readonly snoop: Snoop,
    private readonly hasTimes: boolean,
  ) {
    super(lines, options);
  }

  protected parse(line: string): string | undefined {
    const { header, deviceAt, sectorAt } = this.snoop;
    const isHeader = header.test(line);
    this.hasBegun ||= isHeader;
    if (isHeader || !this.hasBegun) return undefined;
    const words = line.replace(/^\^C/, '').split(/\s+/);
    const at = words.findLastIndex(
      (word, i) =>
        RWBS.test(word) && /^-?\d+$/.test(words[i + sectorAt]) && /^\d+[SR?]?$/.test(words[i + sectorAt + 1]),
    );
    if (at < 1)
      return this.tellsOfLoss(line) || CHATTER.test(line)
        ? undefined
        : `it is not a line of ${this.snoop.name}`;
    if (this.hasTimes) {
      const written = this.writtenTimes.read(words[0]);
      const timeNs = written ? written.seconds * 1e9 + written.ns : nsOf(words[0]);
      if (Number.isNaN(timeNs)) return 'it does not start with a time';
      this.timeNs = timeNs;
    }
    // Where the disk is not known, some versions leave it blank, and the process's number comes here.
    const device = words[at + deviceAt].replace(/^\d+$/, '?');
    return this.emitBlocks(
      device,
      words[at],
      Number(words[at + sectorAt]),
      parseInt(words[at + sectorAt + 1]),
    );
  }
}

function snooping(snoop: Snoop): TraceFormat {
  const headerOf = ({ lines }: Sample): RegExpExecArray | undefined =>
    lines.map((line) => snoop.header.exec(line.trim()) ?? undefined).find(Boolean);
  return {
    name: snoop.name,
    description: snoop.description,
    detect: (sample) => (headerOf(sample) ? 'signature' : undefined),
    interpret(sample): Reading {
      const header = headerOf(sample);
      if (header === undefined)
        throw new InputError(`it lacks the line of column names that ${snoop.name} prints first`);
      const time = header[1]?.toLowerCase();
      const when =
        time === undefined ? '' : `time of ${time.startsWith('start') ? 'issue' : 'completion'} in s, `;
      return {
        layout: `${when}disk, flags, offset in 512 B sectors, size in B`,
        hasTimes: time !== undefined,
        hasAddresses: true,
        open: ({ lines }, options) => new SnoopReader(lines, options, snoop, time !== undefined),
      };
    },
  };
}

export const biosnoop = snooping({
  name: 'biosnoop',
  description: "The output of bcc's `biosnoop`, in Python or libbpf.",
  header: /^(TIME\(s\)|TIMESTAMP)\s+COMM\s+PID\s+DISK\s+T\s+SECTOR\s+BYTES\b/i,
  deviceAt: -1,
  sectorAt: 1,
});

export const iosnoop = snooping({
  name: 'iosnoop',
  description: "The output of perf-tools' `iosnoop`. Run it with `-s` for times.",
  header: /^(?:(STARTs|ENDs)\s+)?(?:ENDs\s+)?COMM\s+PID\s+TYPE\s+DEV\s+BLOCK\s+BYTES\b/i,
  deviceAt: 1,
  sectorAt: 2,
});
