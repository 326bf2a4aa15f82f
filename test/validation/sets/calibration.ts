import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../../core/engine/arrays';
import { readCsv, SHARED } from '../reference-data';
import { AS_CLIENTS, AS_JOBS, depthOf, iopsOf, predict, predictFrom } from './fio-rows';
import type { MeasurementSet } from './measurement-set';

/** The model was made while looking at these of fio-plot's folders. The others were set aside first. */
const DEVELOPED_ON = [
  'HPDL380G8/HBA/SAMSUNG_860PRO',
  'HPDL380G8/RAID/NEW/P420i_3xSSD_MD0_RW',
  'HPDL380G8/RAID/NEW/P420i_SAMSUNG860_RW',
  'HPDL380G8/RAID/P420i_SAMSUNG_860PRO/TEST01',
  'HPDL380G8/RAID/P420i_CRUCIAL_MX200',
  'HPDL380G8/RAID/P420i_RAID0_4x_SSD',
  'HPDL380G8/RAID/P420i_HGST_HTS72101_100GB7k',
  'HPMICROSERVERG10/SATA_AHCI_SAMSUNG_PM833_MZ7LH480HAHQ',
  'HPMICROSERVERG8/SATA300/crucial250-01',
  'SERVER/HIGHPOINT/RAID5',
  'SERVER/HIGHPOINT/RAID5_RW',
  'SERVER/IBM_M1015/KINGSTONDC500M',
];
/** For each mix, the folder with the same drive's reads and writes by themselves. */
const UNMIXED = {
  'HPDL380G8/RAID/NEW/P420i_SAMSUNG860_RW': 'HPDL380G8/RAID/P420i_SAMSUNG_860PRO/TEST01',
  'SERVER/HIGHPOINT/RAID5_RW': 'SERVER/HIGHPOINT/RAID5',
};

const atThreeDepths = (row) => [1, 8, 32].includes(Number(row.iodepth));
const ofOneJob = (row) => Number(row.numjobs) === 1 && atThreeDepths(row);
const isMix = ({ rw }) => rw === 'randrw';
/** A chessboard over depths and jobs, which halves the time. Mixes are too few to thin out. */
const isSampled = (row) => isMix(row) || Math.log2(depthOf(row)) % 2 === +(row.rw === 'randread');

const isSparselySampled = (row) => isSampled(row) && Math.log2(row.numjobs) % 2 === 0;

const labelOf = (row) =>
  `${row.set.split('/').at(-1)}, ${row.rw}${row.bs === '4k' ? '' : ` of ${row.bs} B`}, ${row.numjobs} × ${row.iodepth}`;

const iopsIn = (results) =>
  results.map(({ row, ours }) => ({ label: labelOf(row), measured: iopsOf(row), ours: ours.iops }));

const byDirection = (results, column, metric) =>
  results.flatMap(({ row, ours }) =>
    ['read', 'write']
      .filter((direction) => row[`${direction}_iops`] > 0)
      .map((direction) => ({
        label: `${labelOf(row)}${isMix(row) ? `, ${direction}s` : ''}`,
        measured: Number(row[`${direction}_${column}_us`]),
        ours: ours[`${direction}Latency${metric}`] * 1e6,
      })),
  );
const tailsIn = (results) => byDirection(results, 'p99', 'P99');
const mixesIn = (results) =>
  byDirection(
    results.filter(({ row }) => isMix(row)),
    'mean',
    'Mean',
  );

/** Calibrates on the rows of each sweep that are picked, and predicts the others. */
function eachSweep(rows, isPicked, loadOf, isWanted = isSampled) {
  return [...groupBy(rows, ({ set, rw }) => set + rw).values()].flatMap((sweep) => {
    const rest = sweep.filter((row) => !isPicked(row) && isWanted(row));
    return rest.length > 0 ? predict(sweep.filter(isPicked), rest, loadOf) : [];
  });
}

/** The references are read here directly: fio's own IOPS, and its 99th percentile of completion latency. */
function fromFiles(set) {
  const folder = join(SHARED, 'fio-results', set);
  const rows = readdirSync(folder).map((file) => {
    const [, direction, iodepth, numjobs = 1] = /rand(read|write)-0?(\d+)(?:-(\d+))?/.exec(file);
    const {
      iops,
      clat,
      clat_ns: inNs,
    } = JSON.parse(readFileSync(join(folder, file), 'utf8')).jobs[0][direction];
    const p99 = inNs ? inNs.percentile['99.000000'] / 1e3 : clat.percentile['99.000000'];
    const measured = { read_iops: 0, [`${direction}_iops`]: iops, [`${direction}_p99_us`]: p99 };
    return { set, file, rw: `rand${direction}`, bs: '4k', iodepth, numjobs, ...measured };
  });
  const files = rows.filter(ofOneJob).map(({ file }) => file);
  return predictFrom(
    files,
    folder,
    rows.filter((row) => !ofOneJob(row)),
    AS_JOBS,
  );
}

function rowsOf(name, basis, results, misses = {}) {
  return [
    { name: `${name}: IOPS`, basis, goal: 0.07, pairs: iopsIn(results), miss: misses.iops },
    {
      name: `${name}: mean latency by direction in a mix`,
      basis,
      goal: 0.12,
      pairs: mixesIn(results),
      miss: misses.mix,
    },
    { name: `${name}: P99`, basis, goal: 0.25, pairs: tailsIn(results), miss: misses.p99 },
  ].filter(({ pairs }) => pairs.length > 0);
}

function fioPlotRows() {
  const rows = readCsv('measurements/fioplot-sweeps.csv');
  const developedOn = rows.filter(({ set }) => DEVELOPED_ON.includes(set));
  const heldOut = rows.filter(({ set }) => !DEVELOPED_ON.includes(set));
  const inFolder = (name) => rows.filter(({ set }) => set === name);
  const unmixed = Object.entries(UNMIXED).flatMap(([mix, plain]) =>
    predict(inFolder(plain).filter(ofOneJob), inFolder(mix)),
  );
  return [
    ...rowsOf('Held out, from one job', 'predicted', eachSweep(heldOut, ofOneJob, AS_JOBS)),
    ...rowsOf('Held out, from one job, as `clients`', 'predicted', eachSweep(heldOut, ofOneJob, AS_CLIENTS)),
    ...rowsOf(
      'Held out, from all jobs',
      'predicted',
      eachSweep(heldOut, atThreeDepths, AS_JOBS, isSparselySampled),
    ),
    ...rowsOf(
      'Developed on, from one job',
      'fitted',
      eachSweep(developedOn, ofOneJob, AS_JOBS, isSparselySampled),
    ),
    ...rowsOf('Mixes, from unmixed results', 'fitted', unmixed),
  ];
}

function nvmeRows() {
  const all = readCsv('measurements/nvme-980pro-randread.csv').map((row) => ({ ...row, set: '980 PRO' }));
  const [sizes, jobs] = ['vary_bs', 'inc_proc_4kb'].map((name) => all.filter(({ sweep }) => sweep === name));
  const atDepths = (row) => [1, 16, 256].includes(Number(row.iodepth));
  const isEnd = (row) => ['4096', '65536'].includes(row.bs);
  const withOneDepth = (row) => (row.bs === '4096' ? atDepths(row) : row.iodepth === '1');
  const every = () => true;
  return [
    ...rowsOf('980 PRO, from all jobs', 'fitted', eachSweep(jobs, atDepths, AS_JOBS, every)),
    ...rowsOf(
      '980 PRO, from one job',
      'fitted',
      eachSweep(jobs, (row) => atDepths(row) && row.numjobs === '1', AS_JOBS, every),
      { iops: "One job's processor is the limit, at half of what the drive can do" },
    ),
    ...rowsOf(
      '980 PRO, other sizes from 4 and 64 KiB',
      'fitted',
      eachSweep(
        sizes,
        (row) => isEnd(row) && atDepths(row),
        AS_JOBS,
        (row) => !isEnd(row),
      ),
      {
        iops: 'Reads of up to 4 KiB take half as long as those of 8 KiB, a step that two sizes do not show; and the knee lies in the wide gap from depth 16 to 256',
      },
    ),
    ...rowsOf(
      '980 PRO, other sizes from their depth 1',
      'fitted',
      eachSweep(sizes, withOneDepth, AS_JOBS, (row) => row.bs !== '4096'),
      {
        iops: 'Depth 1 does not show the bandwidth, so it is taken from 4 KiB, where the processor is the limit',
      },
    ),
  ];
}

export const calibration: MeasurementSet = {
  title: 'Calibration',
  method:
    "Each device is [calibrated](calibration.md) on three depths of a sweep, and then predicts the sweep's other points.\n\n" +
    "- fio-plot's sweeps are of SATA SSDs, disks and RAID, with up to 64 jobs at depth 64. The device is given depths 1, 8 " +
    'and 32. "From one job" means just those three points, and "from all jobs" those depths at every number of jobs.\n' +
    "- The model and its constants were developed on 12 of fio-plot's folders, and the others were held out. But those come " +
    'from the same four machines, often with the same drives, and only one of them is a mix.\n' +
    '- To save time, only every second unmixed point is predicted. From all jobs, and on the folders developed on, only ' +
    'points with 1, 4, 16 or 64 jobs are.\n' +
    '- For the Samsung 980 PRO, from the ICPE 2024 study of I/O schedulers, the device is given depths 1, 16 and 256. This is ' +
    'the only sweep of sizes, and the model was made while looking at it.\n' +
    '- The workloads are `jobs` at a `depth`, unless a row says `clients`. The measured P99 leaves out the time to submit a ' +
    'request.',
  rows: () => [
    ...fioPlotRows(),
    ...rowsOf("fio's own files, a SATA SSD", 'fitted', fromFiles('samsung-860-pro-sata'), {
      iops: 'With many jobs this host loses a fifth of its throughput, which one job does not show',
      p99: 'This host starves some jobs once its queue is full, which one job does not show',
    }),
    ...rowsOf(
      "fio's own files, a disk and an unnamed device",
      'predicted',
      ['samsung-f1-7200rpm-hdd', 'fio-2.18-unnamed-device'].flatMap(fromFiles),
    ),
    ...nvmeRows(),
  ],
};
