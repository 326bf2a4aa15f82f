import { metricsOf, readCsv } from '../reference-data';
import { AS_JOBS, depthOf, iopsOf, predict, READS } from './fio-rows';
import type { MeasurementSet } from './measurement-set';

const P420I = 'HPDL380G8/RAID/';
const GOAL = 0.15;

const labelOf = ({ rw, iodepth, numjobs }) => `${rw}, jobs ${numjobs}, depth ${iodepth}`;
const p99Of = (row) => row[row.rw === 'randread' ? 'read_p99_us' : 'write_p99_us'] * 1e-6;

const iopsPairs = (results) =>
  results.map(({ row, ours }) => ({ label: labelOf(row), measured: iopsOf(row), ours: ours.iops }));
const p99Pairs = (results) =>
  results.map(({ row, ours }) => ({ label: labelOf(row), measured: p99Of(row), ours: ours.latencyP99 }));
const only = (results, ...kinds) => results.filter(({ row }) => kinds.includes(row.rw));

/** A fast 2.5-inch disk of its day. Only `fullSeek` is fitted: to the reads at depth 1. */
const DISK = 'preset: hdd-7200, rpm: 10000, trackSeek: 1ms, fullSeek: 9.6ms, writeCache: 0';

function hardwareRaid5(rows) {
  const metrics = metricsOf(
    `raid: 5, count: 8, chunk: 64KiB, of: { ${DISK} }`,
    rows.map((row) => `${AS_JOBS(row)}, reads: ${READS[row.rw]}, dataset: 6.9TB`),
    'warmup: 2k requests, requests: 4k',
  );
  return rows.map((row, i) => ({ row, ours: metrics[i] }));
}

export const arrays: MeasurementSet = {
  title: 'Arrays',
  method:
    "fio-plot's 4 KiB sweeps of arrays (Louwrentius).\n\n" +
    '- "Measured members" are three Crucial MX200 drives in RAID 0 behind an HP P420i controller, with two sizes of chunk. ' +
    'One of them was also measured alone behind that controller. Each member is calibrated on the lone drive, and nothing is ' +
    'fitted to the arrays.\n' +
    '- The other sweeps do not name their members. Those had to be assumed, so their rows count as fitted.\n' +
    '- The unnamed SSDs are taken to be like the Samsung 860 PRO on that controller. For the array of four, the limits of ' +
    '`controller` are read off its own sweep.\n' +
    '- The hardware RAID 5 is taken to be eight disks at 10,000 rpm with no write cache. Their seek time is fitted to its ' +
    'reads.',
  rows() {
    const all = readCsv('measurements/fioplot-sweeps.csv');
    const set = (...names) => all.filter((row) => names.includes(row.set));
    const striped = (member, array, keys) =>
      predict(set(P420I + member), set(P420I + array), AS_JOBS, (of) => `raid: 0, ${keys}, of: { ${of} }`);
    const crucial = [
      ...striped('P420i_CRUCIAL_MX200', 'P420i_CRUCIAL_MX200x3_RAIDO', 'count: 3'),
      ...striped('P420i_CRUCIAL_MX200', 'P420i_CRUCIAL_MX200x3_RAID0_8KCHUNK', 'count: 3, chunk: 8KiB'),
    ];
    const samsung = 'P420i_SAMSUNG_860PRO/TEST01';
    const three = [
      ...striped(samsung, 'NEW/P420i_3xSSD_30GB', 'count: 3'),
      ...striped('NEW/P420i_SAMSUNG860_RW', 'NEW/P420i_3xSSD_MD0_RW', 'count: 3'),
    ];
    const four = striped(
      samsung,
      'P420i_RAID0_4x_SSD',
      'count: 4, controller: { iops: { read: 204k/s, write: 168k/s } }',
    );
    const parity = hardwareRaid5(
      set('SERVER/HIGHPOINT/RAID5', 'SERVER/HIGHPOINT/RAID5_RW').filter((row) => depthOf(row) <= 256),
    );
    const row = (name, basis, pairs, more = {}) => ({ name, basis, goal: GOAL, pairs, ...more });
    return [
      row('RAID 0 of measured members, read IOPS', 'predicted', iopsPairs(only(crucial, 'randread'))),
      row('RAID 0 of measured members, write IOPS', 'predicted', iopsPairs(only(crucial, 'randwrite'))),
      row('RAID 0 of measured members, P99 latency', 'predicted', p99Pairs(crucial), { goal: 0.25 }),
      row('RAID 0 of three unnamed SSDs, IOPS', 'fitted', iopsPairs(three)),
      row('RAID 0 of four unnamed SSDs, IOPS', 'fitted', iopsPairs(four)),
      row('RAID 5 of unnamed disks, read IOPS', 'fitted', iopsPairs(only(parity, 'randread'))),
      row(
        'RAID 5 of unnamed disks, IOPS of writes and mixes',
        'fitted',
        iopsPairs(only(parity, 'randwrite', 'randrw')),
        {
          miss: 'the disks, and how the controller caches and orders writes, are not known. In the sweep, many jobs at depth 1 are up to three times slower than one job with as many requests, which nothing here models',
        },
      ),
    ];
  },
};
