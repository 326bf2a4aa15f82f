// What `iotrace --trace-parser --io` prints: Open CAS's Standalone Linux IO Tracer.
import { quote } from '../../../schema/suggest';
import { SECTOR_BYTES } from '../columns';
import type { ReaderOptions, Reading, Sample, TraceFormat } from '../format';
import type { Lines } from '../lines';
import { type NamedRow, NamedRows } from '../table/named-rows';
import { wholeNumberOf } from '../table/rows';
import { BlockReader } from './block-events';

const NUMBERS = ['header.timestamp', 'io.lba', 'io.len'];
const REQUIRED = [...NUMBERS, 'io.operation'];
const USED = [...REQUIRED, 'io.flush', 'io.fua', 'device.name'];
const FLAGS: Partial<Record<string, string>> = { read: 'R', write: 'W', discard: 'D' };

const isJson = ({ lines }: Sample): boolean =>
  lines.some((line) => /^\s*\{"header":\{"sid":.*"io":\{/.test(line));

/** JSON leaves out whatever has its default: a number that is 0, and the operation of a read. */
function jsonRow(line: string): NamedRow | undefined {
  try {
    const event = JSON.parse(line) as Partial<
      Record<string, Partial<Record<string, string | number | boolean>>>
    >;
    return (name) => {
      const [group, key] = name.split('.');
      return String(
        event[group]?.[key] ?? (NUMBERS.includes(name) ? 0 : name === 'io.operation' ? 'Read' : ''),
      );
    };
  } catch {
    return undefined;
  }
}

class OpenCasReader extends BlockReader {
  constructor(
    lines: Lines,
    options: ReaderOptions,
    private readonly table: NamedRows | undefined,
  ) {
    super(lines, options);
  }

  protected parse(line: string): string | undefined {
    if (!this.table && !line.includes('"io"')) return this.tally('lines left out that are not requests');
    const row = this.table ? this.table.rowOf(this.lines) : jsonRow(line);
    if (row === undefined) return this.table ? undefined : 'it is not JSON';
    const bad = NUMBERS.find((name) => !(wholeNumberOf(row(name)) >= 0));
    if (bad) return `its ${bad}, ${quote(row(bad))}, is not a number`;
    const kind = FLAGS[row('io.operation').toLowerCase()];
    if (kind === undefined)
      return `the operation ${quote(row('io.operation'))} is not Read, Write or Discard`;
    const [timeNs, sector, sectors] = NUMBERS.map((name) => wholeNumberOf(row(name)));
    const flag = (name: string): string => (/^(true|1)$/i.test(row(name)) ? 'F' : '');
    // A write of nothing is how the kernel sends a flush, whether or not the tracer saw the flag.
    const flush = kind === 'W' && sectors === 0 ? 'F' : flag('io.flush');
    this.timeNs = timeNs;
    return this.emitBlocks(row('device.name'), flush + kind + flag('io.fua'), sector, sectors * SECTOR_BYTES);
  }
}

export const openCas: TraceFormat = {
  name: 'open-cas',
  description: "The CSV or JSON of Open CAS's `iotrace`, with its flushes and forced writes.",
  detect: (sample) => (isJson(sample) || NamedRows.find(sample, REQUIRED) ? 'signature' : undefined),
  interpret(sample): Reading {
    const table = isJson(sample) ? undefined : NamedRows.demand(sample, REQUIRED);
    table?.reportUnused(sample, USED);
    return {
      layout: 'time in ns, device, operation, flush and FUA, offset and size in 512 B sectors',
      hasTimes: true,
      hasAddresses: true,
      open: ({ lines }, options) => new OpenCasReader(lines, options, table),
    };
  },
};
