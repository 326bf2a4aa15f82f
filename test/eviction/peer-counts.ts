// Miss counts from a cold start, with one object to a request. CLOCK-Pro's are from the simulator of Caffeine ccef955, and the
// adaptive window's from that of Caffeine 3.2.4 with its simple climber; both take only equal objects. The rest are from
// libCacheSim aa0fc40. Its sampler sees only the first object of each hash bucket, so for Hyperbolic its table had 2^15 or 2^16 buckets.
import { expect } from 'vitest';
import { run } from '../support';

export const ADAPTIVE = '{ w-tinylfu: { window: adaptive } }';
const DETERMINISTIC = /slru|gdsf|clock-pro/;

export const PEER_COUNTS = {
  /** 30,000 of `generatedKeys`. */
  generated: {
    sizes: ['50 objects', '1002 objects', '3000 objects', '30000B', '1000000B', '8000000B'],
    misses: {
      slru: [28102, 15940, 10191, 28324, 21552, 11287],
      gdsf: [28745, 16536, 11244, 28249, 16807, 8875],
      'clock-pro': [27668, 15399, 9191],
      lecar: [28804, 17614, 11864, 29711, 22676, 12334],
      hyperbolic: [28771, 16885, 11244, 29747, 23674, 11760],
      lhd: [28197, 17727, 11048, 28256, 17221, 9564],
      'belady-size': [23309, 11453, 7674, 25293, 12470, 7674],
      [ADAPTIVE]: [27948, 17058, 10052],
    },
  },
  /** 2.2 million of them, in which LHD has two lessons. */
  generatedLong: {
    sizes: ['1000 objects', '8000000B'],
    misses: {
      lhd: [1230607, 522583],
    },
  },
  'cloudPhysicsIO.oracleGeneral.bin': {
    sizes: ['2000 objects', '20000 objects', '100000000B', '500000000B'],
    misses: {
      slru: [93636, 60636, 91756, 81294],
      gdsf: [93645, 70479, 90278, 72864],
      'clock-pro': [91758, 59517],
      lecar: [94178, 65597, 93607, 80971],
      hyperbolic: [93675, 71040, 93287, 81176],
      lhd: [94078, 70554, 91367, 78865],
      'belady-size': [81970, 51843, 77286, 57159],
      [ADAPTIVE]: [92478, 60745],
    },
  },
  'lirs-multi2.trace': {
    sizes: ['600 objects', '1800 objects'],
    misses: {
      slru: [13948, 9935],
      gdsf: [15880, 12962],
      'clock-pro': [12796, 8176],
      lecar: [16160, 13431],
      hyperbolic: [16109, 12900],
      lhd: [15883, 12691],
      'belady-size': [11769, 7086],
      [ADAPTIVE]: [12993, 8630],
    },
  },
  'arc-OLTP.lis.gz': {
    sizes: ['15000 objects'],
    misses: {
      slru: [314069],
      gdsf: [312455],
      'clock-pro': [325996],
      lecar: [319589],
      hyperbolic: [323579],
      lhd: [322021],
      'belady-size': [228010],
      [ADAPTIVE]: [372363],
    },
  },
};

/** The runs of a sweep over a cache's sizes in `mode: hits`. */
export const sweepSizes = (workload, eviction, sizes, folder) =>
  run(
    `
    { workload: w, ${workload} }
    ---
    { hierarchy: h, layers: [cache: { eviction: ${eviction} }, device: optane-905p] }
    ---
    { experiment: e, run: w, on: h, mode: hits, sweep: { cache.size: [${sizes}] } }`,
    folder,
  );

/** Equal for a deterministic policy, and otherwise within 2%. */
export function expectPeersMisses(trace, folder, eviction, sizes, misses) {
  const runs = sweepSizes(`trace: ${trace}, as: objects`, eviction, sizes.slice(0, misses.length), folder);
  const tolerance = DETERMINISTIC.test(eviction) ? 0 : 0.02;
  const ours = runs.map(({ metrics }) => metrics.misses);
  const rounded = ours.map((each, i) => (Math.abs(each / misses[i] - 1) <= tolerance ? misses[i] : each));
  expect(rounded, eviction).toEqual(misses);
}
