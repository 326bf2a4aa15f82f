// The published traces, and tools' logs, that have one request to a line in fixed columns.
import { InputError } from '../../../schema/input-error';
import { SECTOR_BYTES } from '../columns';
import type { Sample } from '../format';
import { ANY, DECIMAL, fixedColumns, TIME, WHOLE } from '../table/fixed-columns';
import { opWords } from '../table/operations';
import { Role } from '../table/row-layout';
import { most, mostly, numberOf, type Row, valuesAt } from '../table/rows';
import { areDates } from '../table/time-unit';

const POSITIVE = /^[1-9]\d*$/;
const BIT = /^[01]$/;
const LETTER = /^[rw]$/i;

/** For a trace whose columns are common ones, and whose times are dates unless someone has changed them. */
const warnUnlessDated =
  (name: string, timeAt: number) =>
  (data: Row[], { format, remarks }: Sample): void => {
    if (format !== undefined || areDates(valuesAt(data, timeAt))) return;
    remarks.warn(
      `it is taken as \`${name}\` by its shape alone, since its times are not dates; confirm that with \`format: ${name}\`, or say what its columns are with \`columns\``,
    );
  };

export const msr = fixedColumns({
  name: 'msr',
  origin: 'MSR Cambridge',
  layout: 'time in 100 ns, host, disk, Read or Write, offset in B, size in B, response time (unused)',
  fields: [
    [Role.Time, TIME],
    [Role.Volume, ANY],
    [Role.Volume, WHOLE],
    [Role.Op, /^(read|write)$/i],
    [Role.Offset, WHOLE],
    [Role.Size, WHOLE],
    [Role.Unused, WHOLE],
  ],
  header: /^timestamphost/,
  timeUnit: 1e-7,
});

export const spc = fixedColumns({
  name: 'spc',
  origin: 'UMass SPC',
  layout: 'ASU, offset in 512 B sectors, size in B, r or w, time in s',
  fields: [
    [Role.Volume, WHOLE],
    [Role.Offset, WHOLE],
    [Role.Size, WHOLE],
    [Role.Op, LETTER],
    [Role.Time, DECIMAL],
  ],
  header: /^asulba/,
  allowsMore: true,
  offsetUnitBytes: SECTOR_BYTES,
});

export const alibaba = fixedColumns({
  name: 'alibaba',
  origin: 'Alibaba block traces',
  layout: 'device, R or W, offset in B, size in B, time in µs',
  fields: [
    [Role.Volume, WHOLE],
    [Role.Op, LETTER],
    [Role.Offset, WHOLE],
    [Role.Size, WHOLE],
    [Role.Time, TIME],
  ],
  header: /^deviceidopcodeoffsetlengthtimestamp$/,
  check: warnUnlessDated('alibaba', 4),
  timeUnit: 1e-6,
});

export const tencent = fixedColumns({
  name: 'tencent',
  origin: 'Tencent CBS',
  layout: 'time in s, offset and size in 512 B sectors, 0 for a read or 1 for a write, volume',
  fields: [
    [Role.Time, TIME],
    [Role.Offset, WHOLE],
    [Role.Size, /^[1-9]\d{0,5}$/],
    [Role.Op, BIT],
    [Role.Volume, WHOLE],
  ],
  header: /^timestampoffsetsizeiotypevolumeid$/,
  check: warnUnlessDated('tencent', 0),
  offsetUnitBytes: SECTOR_BYTES,
  sizeUnitBytes: SECTOR_BYTES,
  ops: opWords(['0'], ['1']),
});

export const systor = fixedColumns({
  name: 'systor',
  origin: "Systor '17",
  layout:
    'time in s, response time (unused), R or W, LUN, offset in B, size in B; rows with neither R nor W are left out',
  fields: [
    [Role.Time, DECIMAL],
    [Role.Unused, /^[\d.,e-]*$/i],
    [Role.Op, LETTER],
    [Role.Volume, WHOLE],
    [Role.Offset, WHOLE],
    [Role.Size, WHOLE],
  ],
  header: /^timestampresponse/,
  // Its authors leave the type blank where they saw no response, and say to ignore such rows.
  ignored: (line) =>
    /^[^,;|\t]+([,;|\t])[^,;|\t]*\1[ "]*\1/.test(line) ? 'rows with no type left out' : undefined,
});

const TWITTER_OPS = opWords(
  ['get', 'gets'],
  ['set', 'add', 'replace', 'cas', 'append', 'prepend', 'incr', 'decr'],
  [],
  ['delete'],
);

export const twitter = fixedColumns({
  name: 'twitter',
  origin: "Twitter's cache traces",
  layout: 'time in s, key, key size and value size in B (added up), client (unused), operation, TTL in s',
  fields: [
    [Role.Time, TIME],
    [Role.TextId, ANY],
    [Role.Size, WHOLE],
    [Role.Size, WHOLE],
    [Role.Unused, ANY],
    [Role.Op, new RegExp(`^(${[...TWITTER_OPS.keys()].join('|')})$`, 'i')],
    [Role.Ttl, WHOLE],
  ],
  elasticColumn: 1,
  header: /keysizevaluesize/,
  ops: TWITTER_OPS,
});

export const mqsim = fixedColumns({
  name: 'mqsim',
  origin: 'MQSim, SSDsim and DiskSim',
  layout: 'time in ns, device, offset and size in 512 B sectors, 0 for a write or 1 for a read',
  fields: [
    [Role.Time, DECIMAL],
    [Role.Volume, /^\d{1,4}$/],
    [Role.Offset, WHOLE],
    [Role.Size, POSITIVE],
    [Role.Op, BIT],
  ],
  timeUnit: 1e-9,
  offsetUnitBytes: SECTOR_BYTES,
  sizeUnitBytes: SECTOR_BYTES,
  ops: opWords(['1'], ['0']),
  check(data, { timeUnit }): void {
    if (timeUnit !== undefined || !valuesAt(data, 0).some((time) => numberOf(time) % 1 > 0)) return;
    throw new InputError(
      "its times have fractions, so their unit is not MQSim's ns; say what it is with `timeUnit`, such as `s`, or `ms` as in DiskSim",
    );
  },
});

export const arc = fixedColumns({
  name: 'arc',
  origin: "The ARC paper's .lis files",
  layout: 'first block and count of 512 B blocks, 0, request number; all are reads',
  fields: [
    [Role.Offset, WHOLE],
    [Role.Size, POSITIVE],
    [Role.Unused, /^0$/],
    [Role.Unused, WHOLE],
  ],
  offsetUnitBytes: SECTOR_BYTES,
  sizeUnitBytes: SECTOR_BYTES,
});

export const fiu = fixedColumns({
  name: 'fiu',
  origin: "FIU's I/O deduplication traces",
  layout:
    'time in ns, process (unused), offset and size in 512 B sectors, R or W, major and minor device, hash (unused)',
  fields: [
    [Role.Time, TIME],
    [Role.Unused, WHOLE],
    [Role.Unused, ANY],
    [Role.Offset, WHOLE],
    [Role.Size, WHOLE],
    [Role.Op, LETTER],
    [Role.Volume, WHOLE],
    [Role.Volume, WHOLE],
    [Role.Unused, /^[\da-f]{16,}$/i],
  ],
  elasticColumn: 2,
  timeUnit: 1e-9,
  offsetUnitBytes: SECTOR_BYTES,
  sizeUnitBytes: SECTOR_BYTES,
});

export const tencentPhoto = fixedColumns({
  name: 'tencent-photo',
  origin: "Tencent's photo cache",
  layout:
    'time as YYYYMMDDhhmmss; photo, format and size class, which together are the id; size in B; hit, terminal and response time (unused); all are reads',
  fields: [
    [Role.Time, /^\d{14}$/],
    [Role.TextId, /^[\da-f]+$/i],
    [Role.TextId, WHOLE],
    [Role.TextId, /^[a-z]$/i],
    [Role.Size, WHOLE],
    [Role.Unused, WHOLE],
    [Role.Unused, ANY],
    [Role.Unused, ANY],
  ],
  header: /^timestampphotoid/,
});

export const rocksdb = fixedColumns({
  name: 'rocksdb',
  origin: "RocksDB's block cache trace, as `block_cache_trace_analyzer` writes it for people",
  layout: 'time in µs, block id, type (unused), size in B, and 17 unused fields; all are reads',
  fields: [
    [Role.Time, TIME],
    [Role.NumberId, WHOLE],
    [Role.Unused, /^\d\d?$/],
    [Role.Size, WHOLE],
    [Role.Unused, WHOLE],
    [Role.Unused, /\D/],
    ...Array.from({ length: 8 }, (): [Role, RegExp] => [Role.Unused, /^-?\d+$/]),
  ],
  allowsMore: true,
  timeUnit: 1e-6,
});

export const webcachesim = fixedColumns({
  name: 'webcachesim',
  origin: 'webcachesim, AdaptSize and LRB',
  layout: 'time in any unit, id, size in B; all are reads',
  fields: [
    [Role.Time, WHOLE],
    [Role.NumberId, /^-?\d+$/],
    [Role.Size, POSITIVE],
  ],
  allowsMore: true,
  timeUnit: 'any',
  // Three numbers could be much else, so the first must rise, and an id must keep its size.
  weigh(data) {
    const times = valuesAt(data, 0).map(Number);
    const sizes = new Map(data.map(({ fields: [, id, size] }) => [id, size]));
    const rises = times.every((time, i) => !(time < times[i - 1])) && times[times.length - 1] > 1;
    const isSteady = mostly(data, ({ length, 1: id, 2: size }) => length === 3 && sizes.get(id) === size);
    return rises && isSteady ? 'guess' : undefined;
  },
  check(data, { format, remarks }): void {
    const isBlocks = most(valuesAt(data, 2), (size) => Number(size) % 8 === 0);
    const text =
      'its three numbers are taken as time, id and size by their shape alone; confirm that with `format: webcachesim`, or say what they are with `columns`';
    if (format === undefined && isBlocks) remarks.warn(text);
    else if (format === undefined) remarks.note(text);
  },
});

export const fioLog = fixedColumns({
  name: 'fio-log',
  origin: "What fio's `write_lat_log` writes with `log_offset=1`",
  layout:
    'time of completion in ms, value (unused), 0 for a read, 1 for a write or 2 for a trim, size in B, offset in B',
  fields: [
    [Role.Time, WHOLE],
    [Role.Unused, WHOLE],
    [Role.Op, /^[012]$/],
    [Role.Size, WHOLE],
    [Role.Offset, /^(\d+|0x[\da-f]{4})$/],
  ],
  allowsMore: true,
  timeUnit: 1e-3,
  ops: opWords(['0'], ['1'], [], ['2']),
  // fio puts a space after each comma. Without those, only sizes in whole sectors tell it from other rows of numbers.
  weigh(data, { lines }) {
    if (!mostly(data, ({ length, 3: size }) => length <= 7 && Number(size) % SECTOR_BYTES === 0))
      return undefined;
    return /^\d+, \d+, [012], \d/.test(lines[data[0].line - 1])
      ? 'signature'
      : data[0].fields.length > 5
        ? 'layout'
        : undefined;
  },
  check(data): void {
    const isPriority = ({ length, 4: fifth }: string[]): boolean => length === 5 && /^([01]$|0x)/.test(fifth);
    if (mostly(data, (fields) => fields[3] === '0'))
      throw new InputError(
        'this fio log holds averages, not requests; record it with `log_offset=1` and without `log_avg_msec`',
      );
    if (data.length > 0 && data.every(({ fields }) => isPriority(fields)))
      throw new InputError('this fio log has no offsets; record it with `log_offset=1`');
  },
});
