// Objects that change size or expire, as a trace says.
import { describe, expect, test } from 'vitest';
import { evictionPolicies } from '../../core/eviction/registry';
import { folderWith, run } from '../support';

/** Rows of `SECOND OP KEY SIZE TTL`. */
const traceOf = (rows) => `time_s op key size ttl\n${rows.join('\n')}\n`;

function replay(rows, layers, experiment, keys = '') {
  const yaml = `{ workload: w, trace: t, clients: 1, ${keys} }\n---\n{ hierarchy: h, layers: [${layers}, device: optane-905p] }\n---\n{ experiment: e, run: w, on: h,  ${experiment} }`;
  return run(yaml, folderWith({ t: traceOf(rows) }));
}

const cache = (keys) => `cache: { device: dram-ddr4, ${keys} }`;

/** LRU as a Map, in which a set replaces its object and expiry is checked on use. */
function plainLru(rows, capacity) {
  const held = new Map();
  let hits = 0;
  for (const [second, op, key, size, ttl] of rows.map((row) => row.split(' '))) {
    const old = held.get(key)?.expiry > +second ? held.get(key) : undefined;
    held.delete(key);
    hits += +(old !== undefined);
    const expiry = ttl > 0 ? +second + +ttl : (old?.expiry ?? Infinity);
    const now = old && op === 'get' ? old : { size: +size, expiry };
    if (now.size <= capacity) held.set(key, now);
    for (const oldest of held.keys())
      if ([...held.values()].reduce((sum, each) => sum + each.size, 0) > capacity) held.delete(oldest);
  }
  return hits;
}

let state = 7;
const below = (limit) => (state = (state * 48_271) % (2 ** 31 - 1)) % limit;
const MIXED = Array.from({ length: 3000 }, (_, i) => {
  const isSet = below(3) === 0;
  return `${i >> 3} ${isSet ? 'set' : 'get'} k${below(1 + below(40))} ${1 + below(below(50) ? 900 : 9000)} ${isSet ? below(12) : 0}`;
});

describe.each(['hits', 'timed'])('in `mode: %s`', (mode) => {
  test('a set resizes the object that a miss brought in', () => {
    const keys = Array.from({ length: 20 }, (_, i) => `k${i}`);
    const rows = [
      ...keys.flatMap((key) => [`0 get ${key} 8 0`, `0 set ${key} 500 0`]),
      ...keys.map((key) => `1 get ${key} 500 0`),
    ];
    const runs = replay(rows, cache(''), `mode: ${mode}, sweep: { cache.size: [2000B, 100%] }`);
    expect(runs.map(({ metrics }) => metrics.hits)).toEqual([20, 40]);
  });

  test('LRU with resizing and TTLs agrees with a plain model', () => {
    const runs = replay(
      MIXED,
      cache(''),
      `mode: ${mode}, sweep: { cache.size: [3000B, 6000B, 20000B], cache.write: [back, through] }`,
    );
    expect(runs.map(({ metrics }) => metrics.hits)).toEqual(
      [3000, 6000, 20_000].flatMap((size) => new Array(2).fill(plainLru(MIXED, size))),
    );
  });

  test("an object expires by the trace's clock, and a hit does not put that off", () => {
    const rows = ['0 set a 9 10', '9 get a 9 0', '10 get a 9 0', '99 get a 9 0'];
    const [{ metrics, layers }] = replay(rows, cache('size: 5 objects'), `mode: ${mode}`);
    expect([metrics.hits, layers.cache]).toMatchObject([2, { expirations: 1, evictions: 0, writeBacks: 1 }]);
    expect(replay(rows, cache('size: 5 objects'), `mode: ${mode}`, 'ttl: false')[0].metrics.hits).toBe(3);
  });

  test('after a pass that warms the cache, the clock carries on', () => {
    const rows = ['0 get a 9 0', '1 set a 9 5', '50 get b 9 0'];
    for (const keys of ['', 'stopAfter: 9 requests']) {
      const [{ metrics }] = replay(rows, cache('size: 5 objects'), `mode: ${mode}, start: steady`, keys);
      expect([metrics.misses, metrics.hits]).toEqual([1, 2]);
    }
  });

  test('an object keeps its own TTL as it is written back to a lower cache', () => {
    const rows = [
      '0 set short 9 5',
      '0 set long 9 50',
      '1 set other 9 1',
      '20 get short 9 0',
      '20 get long 9 0',
    ];
    const [{ layers }] = replay(
      rows,
      `${cache('size: 1 object')}, ${cache('name: lower, size: 9 objects')}`,
      `mode: ${mode}`,
    );
    expect(layers.lower).toMatchObject({ hits: 1, expirations: 1 });
  });
});

test('every policy resizes and expires objects alike in both modes', () => {
  const sweep = `sweep: { cache.eviction: [${evictionPolicies.names}] }`;
  const [untimed, timed] = ['hits', 'timed'].map((mode) =>
    replay(MIXED, cache('size: 6000B'), `mode: ${mode}, ${sweep}`).map(({ metrics }) => metrics.hits),
  );
  expect(timed).toEqual(untimed);
  expect(Math.max(...untimed)).toBeLessThan(plainLru(MIXED, Infinity));
});

test("Pelikan's items expire, and one that has grown takes new room", () => {
  const hitsOf = (rows) => replay(rows, 'pelikan', '', 'cacheSize: 1000B')[0].layers.pelikan.hits;
  expect(hitsOf(['0 set a 100 10', '9 get a 100 0', '10 get a 100 0'])).toBe(1);
  const thenSet = (size) => ['0 set a 300 0', '0 set b 300 0', `0 set b ${size} 0`, '0 get a 300 0'];
  expect([200, 700].map((size) => hitsOf(thenSet(size)))).toEqual([1, 0]);
});
