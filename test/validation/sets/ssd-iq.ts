import { presets } from '../../../core/devices/presets/registry';
import { mean } from '../../../core/engine/statistics';
import { readCsv, resultsOf } from '../reference-data';
import type { MeasurementSet, Row } from './measurement-set';

/** Sequential writes in MB/s and random writes in thousands are the datasheets'. No row depends much on the read figures, which are assumed. */
const DRIVES = [
  ['Samsung PM9A3 960GB', 'flash-pm9a3-960gb', 960, 6500, 1500, 580, 70, 'fitted'],
  ['Micron 7450 PRO 960GB', 'flash-7450pro', 960, 6800, 1400, 530, 85, 'fitted'],
  ['Micron 7450 MAX 800GB', undefined, 800, 6800, 1400, 530, 145, 'fitted'],
  ['SK hynix PE8110 960GB', 'flash-pe8110', 960, 6500, 1700, 580, 70, 'predicted'],
  ['Kioxia CM7-R 3840GB (k4)', 'flash-cm7r', 3840, 14_000, 6750, 2700, 310, 'predicted'],
  ['WD DC 960GB', 'flash-wd-dc', 960, 3200, 1190, 400, 49, 'predicted'],
].map(([name, preset, gb, read, write, readIops, writeIops, basis]) => ({
  name,
  preset,
  basis,
  dataset: `${gb}GB`,
  datasheet: `datasheet: { capacity: ${gb}GB, bandwidth: { read: ${read}MB/s, write: ${write}MB/s }, iops: { read: ${readIops}k/s, write: ${writeIops}k/s } }`,
}));

const BASES = ['predicted', 'fitted'];
const GROUPS = { predicted: 'PE8110, CM7-R and WD', fitted: 'PM9A3 and 7450s' };
const FIRMWARE =
  'The PM9A3 suspends sooner than the other drives, and the 7450 PRO stalls reads for milliseconds from half of its write rate on';
const MISSES = {
  'predicted P99':
    'The CM7-R, which has most of the points, has a longer wait for suspension than its datasheet can tell',
  'fitted mean': FIRMWARE,
  'fitted P99': FIRMWARE,
};
const PROBE_IOPS = 10_000;

const rowsFor = (file, drive) =>
  readCsv(`measurements/ssdiq-${file}.csv`).filter((row) => row.drive === drive.name);

const simulate = (device, workload, length = '') =>
  resultsOf([
    `{ device: d, ${device} }`,
    `{ workload: w, ${workload} }`,
    `{ experiment: e, run: w, on: d, ${length} }`,
  ])[0];

/** The default is the mean over all the drives, so a drive is given the mean over the others. */
function suspendTimeWithout(drive) {
  const others = DRIVES.filter((each) => each !== drive && each.preset);
  return `${mean(others.map(({ preset }) => parseFloat(presets.get(preset).settings.suspendTime[0])))}us`;
}

/** The first of each load's three runs, which agree closely. In one that kept up, most reads took under a millisecond. */
const isBelowSaturation = (row) =>
  row.offered_iops % 10 === 0 && row.write_iops > 0.98 * row.offered_iops && row.read_p50_us < 1000;

function readsAmongWrites(drive) {
  const loads = rowsFor('latency-under-writes', drive).filter(isBelowSaturation);
  return loads.map((row) => ({
    row,
    basis: drive.basis,
    label: `${drive.name}, ${row.offered_iops / 1000}k/s`,
    probe: simulate(
      `${drive.datasheet}, state: steady, suspendTime: ${suspendTimeWithout(drive)}`,
      `dataset: ${drive.dataset}, tenants: { load: { rate: ${row.offered_iops - PROBE_IOPS / 2}/s, reads: 1% }, probe: { rate: ${PROBE_IOPS}/s, reads: 50% } }`,
      'warmup: 50ms, duration: 1s',
    ).tenants.probe,
  }));
}

function patternOf({ pattern, details }) {
  if (pattern === 'uniform') return pattern;
  if (pattern === 'zipf-shuffle') return `{ zipf: ${+details} }`;
  return `{ hotspot: { requests: 100%, data: ${/s([\d.]+) f1/.exec(details)[1]} } }`;
}

const steadyWrites = (drive, workload) => simulate(drive.datasheet, `clients: 512, reads: 0%, ${workload}`);

function writesBySkew(drive) {
  return rowsFor('steady-writes-by-skew', drive).map((row) => ({
    basis: drive.basis,
    label: `${drive.name}, ${row.pattern} ${row.details}`.trim(),
    measured: +row.steady_iops,
    ours: steadyWrites(drive, `dataset: ${drive.dataset}, pattern: ${patternOf(row)}`).metrics.iops,
  }));
}

function writesByFill(drive) {
  const rows = rowsFor('wa-by-fill', drive);
  const firsts = rows.filter((row, i) => rows.findIndex((each) => each.filled_gib === row.filled_gib) === i);
  return firsts.map((row) => ({
    row,
    label: `${drive.name}, ${row.filled_gib} GiB`,
    ...steadyWrites(drive, `dataset: ${row.filled_gib}GiB`),
  }));
}

function rows(): Row[] {
  const reads = DRIVES.flatMap(readsAmongWrites);
  const skews = DRIVES.flatMap(writesBySkew);
  const fills = DRIVES.flatMap(writesByFill);
  const readRow = (basis, name, goal, column, metric) => ({
    name: `Reads among writes, ${name}: ${GROUPS[basis]}`,
    basis,
    goal,
    miss: MISSES[`${basis} ${name}`],
    pairs: reads
      .filter((point) => point.basis === basis)
      .map(({ label, row, probe }) => ({ label, measured: row[column] / 1e6, ours: probe[metric] })),
  });
  return [
    ...BASES.flatMap((basis) => [
      readRow(basis, 'mean', 0.2, 'read_mean_us', 'readLatencyMean'),
      readRow(basis, 'P99', 0.25, 'read_p99_us', 'readLatencyP99'),
      {
        name: `Steady writes by skew: ${GROUPS[basis]}`,
        basis,
        goal: 0.12,
        pairs: skews.filter((point) => point.basis === basis),
      },
    ]),
    {
      name: 'Steady writes by fill: 7450s',
      basis: 'fitted',
      goal: 0.12,
      pairs: fills.map(({ label, row, metrics }) => ({
        label,
        measured: +row.steady_iops,
        ours: metrics.iops,
      })),
    },
    {
      name: 'Write amplification by fill: 7450 MAX',
      basis: 'fitted',
      goal: 0.12,
      pairs: fills
        .filter(({ row }) => row.write_amplification)
        .map(({ label, row, devices }) => ({
          label,
          measured: +row.write_amplification,
          ours: devices.d.writeAmplification,
        })),
    },
  ];
}

export const ssdIq: MeasurementSet = {
  title: 'NVMe drives from their datasheets',
  method:
    'SSD-iq (Haas et al.) measured data-centre drives with 4 KiB requests. Here each drive is made from [five figures of its ' +
    'datasheet](datasheets.md), with no latency.\n\n' +
    '- "Reads among writes" is the latency of a light stream of reads beside writers, both with Poisson arrivals, on a drive ' +
    'with `state: steady`. It is compared at every load that the real drive kept up with.\n' +
    '- "Steady writes" is the lasting rate of writes, from a steady start.\n' +
    '- The default latencies, the cost of a move and the way of collecting garbage were chosen on the PM9A3 and the 7450s, so ' +
    'those rows are fitted.\n' +
    "- Each drive's `suspendTime` is the mean of the values fitted to the other drives. But the distribution of that wait was " +
    'chosen with all drives in view.',
  rows,
};
