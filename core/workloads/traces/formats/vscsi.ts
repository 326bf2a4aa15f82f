import type { Batch } from '../../../engine/batch';
import { Op } from '../../../engine/request';
import { MAX_REQUEST_BYTES } from '../../sizes';
import { SECTOR_BYTES } from '../columns';
import type { Reading, Sample, TraceFormat } from '../format';
import { SCSI_CODES } from '../table/operations';
import { RecordReader, recordsPass } from '../record-reader';

/** By version: a record's length, and the words that hold its command and size. The sector and the time follow. */
const VERSIONS = [
  { recordBytes: 32, commandAt: 3, sizeAt: 1 },
  { recordBytes: 40, commandAt: 0, sizeAt: 2 },
];
const FIELDS = 'size in B, SCSI command, offset in 512 B sectors and time in µs';

const OPS = new Int8Array(256).fill(-1);
for (const code of SCSI_CODES.read) OPS[code] = Op.Read;
for (const code of SCSI_CODES.write) OPS[code] = Op.Write;
for (const code of SCSI_CODES.flush) OPS[code] = Op.Flush;

class VscsiReader extends RecordReader {
  private firstUs = -1;

  protected decode(batch: Batch, first: number, count: number): void {
    const { words } = this;
    const wide = (at: number): number => (words[at] >>> 0) + (words[at + 1] >>> 0) * 2 ** 32;
    const { commandAt, sizeAt } = VERSIONS[+(this.recordBytes === VERSIONS[1].recordBytes)];
    if (this.firstUs < 0) this.origin.ns = 1000 * (this.firstUs = wide(first + 6));
    let row = 0;
    for (let record = 0, at = first; record < count; record++, at += this.recordBytes >> 2) {
      const code = words[at + commandAt] & 0xffff;
      const line = this.recordsBefore + record + 1;
      if (code >= OPS.length)
        throw this.error(record, `this record's command 0x${code.toString(16)} is not one of SCSI's`);
      if (OPS[code] < 0) {
        this.options.remarks.tally('SCSI commands left out that are not reads, writes or flushes', line);
        continue;
      }
      if (words[at + sizeAt] >>> 0 > MAX_REQUEST_BYTES)
        throw this.error(record, "this record's size is past the limit of 1 GiB");
      if (row < record) this.options.lineNumbers.set(row, line);
      batch.op[row] = OPS[code];
      batch.sizeBytes[row] = words[at + sizeAt];
      batch.idLow[row] = words[at + 4];
      batch.idHigh[row] = words[at + 5];
      batch.offsetBytes[row] = wide(at + 4) * SECTOR_BYTES;
      batch.timeNs[row++] = (wide(at + 6) - this.firstUs) * 1000;
    }
    batch.length = row;
  }
}

function versionOf({ bytes }: Sample): (typeof VERSIONS)[number] | undefined {
  return VERSIONS.find(({ recordBytes, commandAt, sizeAt }) =>
    recordsPass(
      bytes,
      recordBytes,
      (record) =>
        OPS[record.getUint16(4 * commandAt, true)] >= 0 &&
        record.getUint32(4 * sizeAt, true) % SECTOR_BYTES === 0,
    ),
  );
}

export const vscsi: TraceFormat = {
  name: 'vscsi',
  description: `VMware's vscsiStats, version 1 or 2: records of ${FIELDS}.`,
  detect: (sample) => (sample.lines.length === 0 && versionOf(sample) ? 'layout' : undefined),
  interpret(sample): Reading {
    const { recordBytes } = versionOf(sample) ?? VERSIONS[0];
    return {
      layout: `${recordBytes} B records of ${FIELDS}`,
      hasTimes: true,
      hasAddresses: true,
      open: (input, options) => new VscsiReader(input, options, recordBytes),
    };
  },
};
