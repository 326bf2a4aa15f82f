import { readCsv, resultsOf } from '../reference-data';
import type { MeasurementSet } from './measurement-set';

const GIB = 2 ** 30;
const STORES = { cache: 'clwb', cacheinv: 'clwb', none: 'plain' };
const PM = (dimms) => `preset: optane-pm, dimms: ${dimms}`;
const DRAM = (dimms) => `preset: dram-ddr4, dimms: ${dimms}`;
/** The peaks of the machine with one DIMM. */
const FASTER = 'bandwidth: { read: 8.1GB/s, write: 2.9GB/s }';
const OTHER_MODULES =
  "These modules peak a quarter higher than OptaneStudy's and than the six of 128 GB, which the preset follows";

const resultOf = (device, workload, length) =>
  resultsOf([
    `{ device: d, ${device} }`,
    `{ workload: w, dataset: 10GB, ${workload} }`,
    `{ experiment: e, run: w, on: d, ${length} }`,
  ])[0];

function alone(system, device) {
  const rows = readCsv('measurements/perma-bandwidth.csv').filter((row) => row.system === system);
  return rows.map(({ pattern, op, persist, size, threads, gib_s: measured }) => {
    const requests = 2 * Math.ceil(Math.max(50 * threads, Math.min(2000, 4e6 / size)));
    const { metrics } = resultOf(
      `${device}, store: ${STORES[persist] ?? 'nt'}`,
      `clients: ${threads}, size: ${size}B, ${op === 'read' ? 'reads: 100%' : 'reads: 0%, sync: 100%'}, ` +
        `pattern: ${pattern === 'random' ? 'uniform' : `{ sequential: { streams: ${threads} } }`}`,
      `warmup: ${requests / 2} requests, requests: ${requests}`,
    );
    const label = `${pattern} ${op === 'read' ? 'loads' : `${STORES[persist] ?? 'nt'} stores`}, ${size} B, threads ${threads}`;
    return { label, measured: measured * GIB, ours: metrics.bandwidth };
  });
}

function mixed(system, device, microseconds) {
  const rows = readCsv('measurements/perma-mixed.csv').filter((row) => row.system === system);
  return rows.flatMap((row) => {
    const { tenants } = resultOf(
      device,
      `tenants: { readers: { clients: ${row.read_threads}, size: ${row.read_size}B }, ` +
        `writers: { clients: ${row.write_threads}, size: ${row.write_size}B, reads: 0%, sync: 100% } }`,
      `warmup: ${microseconds / 4}us, duration: ${microseconds}us`,
    );
    const [readers, writers] = [`readers of ${row.read_size} B`, `writers of ${row.write_size} B`];
    return [
      {
        label: `${readers} beside ${writers}`,
        measured: row.read_gib_s * GIB,
        ours: tenants.readers.bandwidth,
      },
      {
        label: `${writers} beside ${readers}`,
        measured: row.write_gib_s * GIB,
        ours: tenants.writers.bandwidth,
      },
    ];
  });
}

export const perma: MeasurementSet = {
  title: 'PM and DRAM in PerMA-Bench',
  method:
    'PerMA-Bench (Benson et al.) measured bandwidth by pattern, size, kind of store and number of threads, with a fence after ' +
    'every write. It also ran 16 readers beside 16 writers.\n\n' +
    '- The presets are fitted to its machine with six PM DIMMs, to that with one, and to its DRAM.\n' +
    '- Its machine with two DIMMs was held out. No value was fitted to it, but its figures were read while the mechanisms ' +
    'were chosen.\n' +
    '- "At their own peaks" means that `bandwidth` is set to that of the machine with one DIMM.\n' +
    '- The study does not give its number of DRAM channels. [The memory page](memory.md#where-the-studies-disagree) says why ' +
    'it is taken to be three, and six in the mixes.',
  rows() {
    const single = (name, basis, system, device, miss?) => ({
      name,
      basis,
      goal: 0.12,
      pairs: alone(system, device),
      miss,
    });
    const mix = (name, basis, system, device, microseconds, miss?) => ({
      name: `Readers beside writers, ${name}`,
      basis,
      goal: 0.2,
      worstGoal: 0.5,
      pairs: mixed(system, device, microseconds),
      miss,
    });
    return [
      single('PM, 6 DIMMs of 128 GB', 'fitted', 'pm-6x128', PM(6)),
      single('PM, 1 DIMM at its own peaks', 'fitted', 'pm-1dimm', `${PM(1)}, ${FASTER}`),
      single('PM, 2 DIMMs at their own peaks', 'predicted', 'pm-2dimm', `${PM(2)}, ${FASTER}`),
      single('PM, 2 DIMMs, the preset as it is', 'predicted', 'pm-2dimm', PM(2), OTHER_MODULES),
      single('DRAM, 3 channels', 'fitted', 'dram', DRAM(3)),
      mix('6 DIMMs of 128 GB', 'fitted', 'pm-6x128', PM(6), 2000),
      mix('1 DIMM at its own peaks', 'fitted', 'pm-1dimm', `${PM(1)}, ${FASTER}`, 6000),
      mix('2 DIMMs at their own peaks', 'predicted', 'pm-2dimm', `${PM(2)}, ${FASTER}`, 4000),
      mix('2 DIMMs, the preset as it is', 'predicted', 'pm-2dimm', PM(2), 4000, OTHER_MODULES),
      mix('DRAM, 6 channels', 'fitted', 'dram', DRAM(6), 200),
    ];
  },
};
