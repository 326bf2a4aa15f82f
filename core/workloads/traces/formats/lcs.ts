// libCacheSim's binary formats. An lcs file is a header and then records, which in version 1 are those of oracleGeneral.
import { type Batch, MAX_TTL_SECONDS } from '../../../engine/batch';
import { FLOAT_ZERO } from '../../../engine/floats';
import { Op } from '../../../engine/request';
import { InputError } from '../../../schema/input-error';
import { formatNumber } from '../../../schema/units';
import { MAX_REQUEST_BYTES } from '../../sizes';
import type { ReaderOptions, Reading, TraceFormat, TraceInput } from '../format';
import { Cursor } from '../input/bytes';
import { RecordReader, recordsPass } from '../record-reader';

const HEADER_BYTES = 8192;
const MAGIC = 0x123456789abcdef0n;
/** By version, from 1. Those after the third only add features. */
const RECORD_BYTES = [24, 28, 36, 40, 44, 52, 68, 100];
const [PLAIN_BYTES] = RECORD_BYTES;

/** By `req_op_e`. A trace that had no operations has 0 or 255. */
const OPS = new Uint8Array(256)
  .fill(Op.Read)
  .fill(Op.Write, 3, 12)
  .fill(Op.Write, 13, 15)
  .fill(Op.Delete, 9, 10);

class OracleGeneralReader extends RecordReader {
  isInOrder = true;
  private latestSeconds = 0;
  private latestNs = FLOAT_ZERO;

  protected decode(batch: Batch, first: number, count: number): void {
    const { words } = this;
    const { timeNs, idLow, idHigh, sizeBytes } = batch;
    if (this.recordsBefore === 0) this.origin.seconds = (this.latestSeconds = words[first]) >>> 0;
    let seconds = this.latestSeconds | 0;
    let ns = this.latestNs;
    this.isInOrder = true;
    const stride = this.recordBytes >> 2;
    for (let row = 0, at = first; row < count; row++, at += stride) {
      const size = words[at + 3];
      if (size < 0 || size > MAX_REQUEST_BYTES) sizeBytes[row] = this.cutDown(row);
      else sizeBytes[row] = size;
      if (words[at] !== seconds) {
        this.isInOrder &&= words[at] === seconds + 1;
        seconds = words[at];
        ns = ((seconds >>> 0) - this.origin.seconds) * 1e9;
      }
      timeNs[row] = ns;
      idLow[row] = words[at + 1];
      idHigh[row] = words[at + 2];
    }
    this.latestSeconds = seconds;
    this.latestNs = ns;
    batch.op.fill(Op.Read);
  }

  protected cutDown(row: number): number {
    this.options.remarks.tally(
      'objects cut down to the limit of 1 GiB',
      this.recordsBefore + row + 1,
      'warning',
    );
    return MAX_REQUEST_BYTES;
  }
}

class LcsReader extends OracleGeneralReader {
  constructor(
    input: TraceInput,
    options: ReaderOptions,
    private readonly version: number,
    private readonly records: number,
  ) {
    const bytes = new Cursor(input.bytes);
    bytes.skipTo(HEADER_BYTES);
    super({ ...input, bytes }, options, RECORD_BYTES[version - 1]);
  }

  override read(batch: Batch): boolean {
    if (super.read(batch)) return true;
    if (this.recordsBefore < this.records) {
      this.options.remarks.warn(
        `it has ${formatNumber(this.recordsBefore)} of the ${formatNumber(this.records)} requests that its header counts, so it was cut short`,
      );
    }
    return false;
  }

  protected override decode(batch: Batch, first: number, count: number): void {
    super.decode(batch, first, count);
    const { words, version } = this;
    for (let row = 0, at = first; version > 1 && row < count; row++, at += this.recordBytes >> 2) {
      batch.op[row] = OPS[words[at + (version === 2 ? 4 : 5)] & 0xff];
      if (version === 2) continue;
      if (words[at + 4] !== 0 && batch.sizeBytes[row] < MAX_REQUEST_BYTES)
        batch.sizeBytes[row] = this.cutDown(row);
      batch.ttlSeconds[row] = Math.min(Math.max(0, words[at + 6]), MAX_TTL_SECONDS);
    }
  }
}

const viewOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
const isLcs = (bytes: Uint8Array): boolean =>
  bytes.length >= 32 && viewOf(bytes).readBigUInt64LE(0) === MAGIC;

export const lcs: TraceFormat = {
  name: 'lcs',
  description:
    "libCacheSim's own format, versions 1 to 8. Operations are read from version 2 on, and TTLs from 3.",
  detect: ({ bytes }) => (isLcs(bytes) ? 'signature' : undefined),
  interpret({ bytes, remarks }): Reading {
    if (!isLcs(bytes)) throw new InputError('it does not start with the mark of an lcs file');
    const header = viewOf(bytes);
    if (bytes.length < HEADER_BYTES || header.readBigUInt64LE(HEADER_BYTES - 8) !== MAGIC)
      throw new InputError('its lcs header is cut short, or is not of 8,192 bytes');
    const [version, records] = [8, 24].map((at) => Number(header.readBigInt64LE(at)));
    if (!(version >= 1 && version <= RECORD_BYTES.length))
      throw new InputError(`it is lcs version ${version}, and only 1 to ${RECORD_BYTES.length} are known`);
    if (version > 1) remarks.note(`its tenants ${version > 3 ? 'and features ' : ''}are not used`);
    const more = version === 1 ? '; all are reads' : version === 2 ? ', operation' : ', operation, TTL';
    return {
      layout: `version ${version}: time in s, 64-bit id, size in B${more}`,
      hasTimes: true,
      hasAddresses: false,
      hasTtls: version > 2,
      open: (input, options) => new LcsReader(input, options, version, records),
    };
  },
};

const PLAIN_LAYOUT = '24 B records of time in s, 64-bit id, size in B and next access; all are reads';

export const oracleGeneral: TraceFormat = {
  name: 'oracleGeneral',
  description: `libCacheSim's binary format: ${PLAIN_LAYOUT}.`,
  detect({ bytes, lines }) {
    let [previousSeconds, totalBytes] = [0, 0];
    const isPlausible = (record: DataView): boolean => {
      const [seconds, size, next] = [
        record.getUint32(0, true),
        record.getUint32(12, true),
        record.getBigInt64(16, true),
      ];
      const isInOrder = seconds >= previousSeconds - 60;
      previousSeconds = seconds;
      totalBytes += size;
      return (
        isInOrder &&
        size <= MAX_REQUEST_BYTES &&
        ((next >= -2n && next < 2n ** 40n) || next === 2n ** 63n - 1n)
      );
    };
    return lines.length === 0 && recordsPass(bytes, PLAIN_BYTES, isPlausible) && totalBytes > 0
      ? 'guess'
      : undefined;
  },
  interpret({ bytes }): Reading {
    if (isLcs(bytes)) throw new InputError('it starts with the header of an lcs file; use `format: lcs`');
    return {
      layout: PLAIN_LAYOUT,
      hasTimes: true,
      hasAddresses: false,
      open: (input, options) => new OracleGeneralReader(input, options, PLAIN_BYTES),
    };
  },
};
