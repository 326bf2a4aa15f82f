import { metricsOf, readCsv } from '../reference-data';
import type { MeasurementSet, Row } from './measurement-set';

const DATASHEET =
  'datasheet: { capacity: 1TB, bandwidth: { read: 7GB/s, write: 5GB/s }, iops: { read: 1M/s, write: 1M/s }, writes: burst }';
/** Past this depth one job's core is the limit, and not the drive. */
const MOST_IN_ONE_JOB = 32;
const COLUMNS = [
  ['IOPS', 'read_iops', 1, 'iops', 0.12],
  ['P99 latency', 'read_p99_us', 1e-6, 'latencyP99', 0.25],
];

const PLATEAU =
  'The drive levels off at 780k reads a second where its datasheet says a million, and has half the dies that are inferred';

function rowsOf(name, basis, device, points, miss?): Row[] {
  const results = metricsOf(
    `${device}, state: steady`,
    points.map(({ bs, iodepth, numjobs }) => `size: ${bs}B, clients: ${iodepth * numjobs}, dataset: 1TB`),
    'warmup: 3000 requests, requests: 12k',
  );
  return COLUMNS.map(([title, column, unit, metric, goal]) => ({
    name: `${name}, ${title}`,
    basis,
    goal,
    miss,
    pairs: points.map((row, i) => ({
      label: `${row.bs / 1024} KiB, ${row.numjobs} × depth ${row.iodepth}`,
      measured: row[column] * unit,
      ours: results[i][metric],
    })),
  }));
}

export const flash980pro: MeasurementSet = {
  title: 'Reads of the 980 PRO',
  method:
    'Random reads of a preconditioned Samsung 980 PRO, from the ICPE 2024 study of I/O schedulers (stonet-research). Here the ' +
    'drive has `state: steady`. The 4 KiB points are from the sweep that adds jobs, without those that a single core limits.\n\n' +
    'Two models are compared. The preset is fitted to these sweeps. The one made from five datasheet figures is not, apart ' +
    "from two constants: the die's share of a read's latency, and the cost of a large read.",
  rows() {
    const all = readCsv('measurements/nvme-980pro-randread.csv');
    const small = all.filter(
      (row) => row.sweep === 'inc_proc_4kb' && (row.numjobs > 1 || row.iodepth < MOST_IN_ONE_JOB),
    );
    const large = all.filter((row) => row.bs > 4096);
    return [
      ...rowsOf('From the datasheet, 4 KiB', 'predicted', DATASHEET, small, PLATEAU),
      ...rowsOf('From the datasheet, 8 to 64 KiB', 'fitted', DATASHEET, large, PLATEAU),
      ...rowsOf('Preset, 4 KiB', 'fitted', 'preset: flash-980pro', small),
      ...rowsOf('Preset, 8 to 64 KiB', 'fitted', 'preset: flash-980pro', large),
    ];
  },
};
