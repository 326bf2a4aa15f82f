import { garbageOf, measure, megabytes, millions, printTable, race, verdict } from './harness';

const REQUESTS = 20_000_000;
const [CLIENTS, SERVERS, SERVICE_NS] = [32, 8, 10_000];
const CASES = [
  { title: 'Bare queue device', hierarchy: 'fast', goal: 0.5 },
  { title: 'NHC cache', hierarchy: 'nhc', goal: 0.35 },
];

const notebook = (hierarchy, distribution, requests) => ({
  yaml: `
{ device: fast, model: queue, servers: ${SERVERS}, latency: ${SERVICE_NS}ns, distribution: ${distribution} }
---
{ device: slow, extends: fast, latency: ${2 * SERVICE_NS}ns }
---
{ hierarchy: nhc, layers: [cache: { device: fast, size: 64MiB, balance: nhc }, device: slow] }
---
{ workload: w, clients: ${CLIENTS}, dataset: 68MiB }
---
{ experiment: e, run: w, on: ${hierarchy}, requests: ${requests} }`,
});

function benchSpeed(distribution) {
  const loop = { peer: [REQUESTS, CLIENTS, SERVERS, SERVICE_NS, distribution === 'exponential'] };
  const [peer, ...ours] = race([
    loop,
    ...CASES.map(({ hierarchy }) => notebook(hierarchy, distribution, REQUESTS)),
  ]);
  const row = (title, result) => [
    title,
    millions(result.rate),
    (result.rate / peer.rate).toFixed(2),
    garbageOf(result),
  ];
  printTable(
    `Timed runs against a minimal event loop, ${distribution} service times`,
    ['Case', 'Requests', 'Ratio', 'Garbage a request', 'Goal'],
    [
      [...row('Minimal loop', peer), ''],
      ...CASES.map(({ title, goal }, i) => [
        ...row(title, ours[i]),
        verdict(goal, ours[i].rate >= goal * peer.rate),
      ]),
    ],
  );
}

export function benchEngine() {
  benchSpeed('exponential');
  // With fixed times the loop repeats one short cycle, which the processor predicts perfectly.
  benchSpeed('fixed');
  printTable(
    'Peak memory as a run grows tenfold',
    ['Case', '5 M requests', '50 M requests', 'Goal'],
    CASES.map(({ title, hierarchy }) => {
      const [short, long] = [5e6, 50e6].map(
        (requests) => measure(notebook(hierarchy, 'fixed', requests)).peakBytes,
      );
      return [title, megabytes(short), megabytes(long), verdict('within 10%', long <= 1.1 * short)];
    }),
  );
}
