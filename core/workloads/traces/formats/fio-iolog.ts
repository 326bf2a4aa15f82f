import { Op } from '../../../engine/request';
import { InputError } from '../../../schema/input-error';
import { EventReader } from '../event-reader';
import type { ReaderOptions, Reading, Sample, TraceFormat } from '../format';
import type { Lines } from '../lines';

const HEADER = /^\s*fio version ([23]) iolog\s*$/i;
const OPS: Record<string, Op> = {
  read: Op.Read,
  write: Op.Write,
  sync: Op.Flush,
  datasync: Op.Flush,
  trim: Op.Delete,
};
const ENTRY =
  /^(.+?)\s+(add|open|close|wait|read|write|sync|datasync|sync_file_range|trim)(?:\s+(\d+)\s+(\d+))?$/i;

const versionOf = ({ lines }: Sample): string | undefined =>
  lines.map((line) => HEADER.exec(line)?.[1]).find(Boolean);

class IologReader extends EventReader {
  private hasBegun = false;
  /** fio adds each run to the end of a log that exists, with a header and a clock of its own. */
  private runStartNs = 0;

  constructor(
    lines: Lines,
    options: ReaderOptions,
    private readonly hasStamps: boolean,
  ) {
    super(lines, options);
  }

  protected parse(line: string): string | undefined {
    const isHeader = HEADER.test(line);
    this.hasBegun ||= isHeader;
    if (isHeader) this.runStartNs = this.timeNs;
    if (isHeader || !this.hasBegun) return undefined;
    const [, stamp, rest = ''] = this.hasStamps ? (/^(\d+)\s+(.*)/.exec(line) ?? []) : ['', '0', line];
    const [, file, written, offset, length] = ENTRY.exec(rest) ?? [];
    if (file === undefined)
      return `it is not \`${this.hasStamps ? 'TIME ' : ''}FILE ACTION [OFFSET LENGTH]\``;
    const action = written.toLowerCase();
    if (this.hasStamps) this.timeNs = this.runStartNs + Number(stamp) * 1000;
    else if (action === 'wait') this.timeNs += Number(offset ?? 0) * 1000;
    if (!(action in OPS)) return undefined;
    if (OPS[action] === Op.Flush) return this.emitFlush(file, action === 'datasync');
    return offset === undefined
      ? 'it has no offset and length'
      : this.emit(OPS[action], file, Number(offset), Number(length));
  }
}

export const fioIolog: TraceFormat = {
  name: 'fio-iolog',
  description: "What fio's `write_iolog` writes, in version 2 or 3.",
  detect: (sample) => (versionOf(sample) ? 'signature' : undefined),
  interpret(sample): Reading {
    const version = versionOf(sample);
    if (version === undefined)
      throw new InputError('it does not start with `fio version 2 iolog` or `fio version 3 iolog`');
    const hasTimes = version === '3' || sample.allLines.some((line) => /\swait\s/i.test(line));
    return {
      layout: `version ${version}, ${hasTimes ? 'time in µs, ' : ''}offset and size in B`,
      hasTimes,
      hasAddresses: true,
      open: ({ lines }, options) => new IologReader(lines, options, version === '3'),
    };
  },
};
