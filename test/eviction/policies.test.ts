import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hashKey } from '../../core/engine/key-table';
import { Random } from '../../core/engine/random';
import { Directory } from '../../core/eviction/directory';
import { FrequencySketch } from '../../core/eviction/frequency-sketch';
import { Future } from '../../core/eviction/future';
import { evictionPolicies } from '../../core/eviction/registry';
import { StackDistances } from '../../core/eviction/stack-distances';
import { parseWith } from '../../core/schema/fields';
import { run, SHARED, sharedTest } from '../support';
import { readCsv } from '../validation/reference-data';
import { clockPro } from './reference-clock-pro';
import { references } from './reference-policies';

const models = { ...references, 'clock-pro': clockPro };

const VARIANTS = {
  'w-tinylfu with an adaptive window': ['w-tinylfu', { window: 'adaptive' }],
  'slru with uneven segments': ['slru', { segments: ['60%', '5%', '35%'] }],
  'clock-pro with no ghosts': ['clock-pro', { ghost: '0%' }],
};

/** Whether each key hit. A negative key deletes its opposite. `onStep` sees the directory after each. */
function replay(name, keys, capacity, weightOf = () => 1, onStep = undefined) {
  const [kind, given = {}] = VARIANTS[name] ?? [name];
  const declaration = evictionPolicies.get(kind);
  const future = new Future(true);
  const options = parseWith(declaration.options, given);
  const largestWeight = declaration.largestWeight?.(options, capacity) ?? capacity;
  const once = () => {
    const directory = new Directory(capacity);
    const policy = declaration.create(options, {
      directory,
      random: new Random(1, ''),
      future,
    });
    const hits = keys.map((key) => {
      const entry = directory.entryFor(Math.abs(key), 0, 0);
      const isHit = directory.isResident(entry);
      if (key >= 0 && isHit) policy.hit(entry);
      else if (key >= 0) policy.admit(entry, Math.min(largestWeight, weightOf(key)));
      else if (isHit) policy.remove(entry);
      if (key < 0) directory[isHit ? 'discard' : 'release'](entry);
      onStep?.(directory, key, entry);
      return isHit;
    });
    future.isRecorded = true;
    return hits;
  };
  return declaration.needsFuture ? once() && once() : once();
}

/** A cache size, and keys with some skew over a few times as many. */
const cases = fc
  .tuple(
    fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 13, max: 230 })),
    fc.integer({ min: 2, max: 6 }),
    fc.nat(),
  )
  .map(([size, spread, seed]) => {
    const random = new Random(seed, 'keys');
    return {
      size,
      keys: Array.from(
        { length: 12 * size + 100 },
        () => 1 + Math.floor(size * spread * random.fraction() ** 2),
      ),
    };
  });

function keyedSketch() {
  const sketch = new FrequencySketch();
  return {
    add: (key) => sketch.add(hashKey(key, 0, 0)),
    estimate: (key) => sketch.estimate(hashKey(key, 0, 0)),
    expect: (count) => sketch.expect(count),
  };
}

test.each(Object.keys(models))('%s hits and misses as its plain model does, from size 1', (name) => {
  const property = fc.property(cases, ({ size, keys }) => {
    expect(replay(name, keys, size).join()).toBe(models[name](keys, size, keyedSketch()).join());
  });
  fc.assert(property, { seed: 1, numRuns: ['belady', 'clock-pro'].includes(name) ? 30 : 100 });
});

test.each(evictionPolicies.names)('%s never beats Belady', (name) => {
  const property = fc.property(cases, ({ size, keys }) => {
    const [ours, best] = [name, 'belady'].map((each) => replay(each, keys, size).filter(Boolean).length);
    expect(ours).toBeLessThanOrEqual(best);
  });
  fc.assert(property, { seed: 2, numRuns: 50 });
});

test.each([...evictionPolicies.names, ...Object.keys(VARIANTS)])(
  '%s stays within its bytes, and keeps its accounts, with varying sizes and deletions',
  (name) => {
    const property = fc.property(cases, ({ size, keys }) => {
      const weightOf = (key) => 1 + ((key * 7919) % Math.min(4 * size, 9));
      const held = new Map();
      replay(
        name,
        keys.map((key, i) => (i % 11 === 10 ? -key : key)),
        4 * size,
        weightOf,
        (directory, key, entry) => {
          if (directory.listener === null) held.clear();
          directory.listener ??= { evicted: (victim) => held.delete(victim) };
          if (key > 0) held.set(entry, directory.weight(entry));
          const total = [...held.values()].reduce((a, b) => a + b, 0);
          if (total !== directory.usedWeight || total > 4 * size)
            throw new Error(`holds ${total}, counts ${directory.usedWeight}`);
        },
      );
      expect(held.size).toBeLessThanOrEqual(4 * size);
    });
    fc.assert(property, { seed: 3, numRuns: 50 });
  },
);

test.each(evictionPolicies.names)('%s remembers a few times its size, however many keys pass', (name) => {
  const keys = Array.from({ length: 3000 }, (_, i) => 1 + (i % 3 === 0 ? i >> 4 : i));
  let entries = 0;
  replay(name, keys, 20, undefined, (directory) => (entries = directory.entryCount));
  expect(entries).toBeLessThanOrEqual(4 * 20);
});

test('belady-size misses as Belady does when objects are equal and its sample covers the cache', () => {
  const property = fc.property(cases, ({ size, keys }) => {
    const [sized, plain] = ['belady-size', 'belady'].map((name) => replay(name, keys, Math.min(size, 128)));
    expect(sized.join()).toBe(plain.join());
  });
  fc.assert(property, { seed: 5, numRuns: 30 });
});

test('random eviction hits uniform requests in proportion to its size, and some of a loop that LRU always misses', () => {
  const random = new Random(1, 'keys');
  const ratio = (keys) => replay('random', keys, 100).filter(Boolean).length / keys.length;
  expect(ratio(Array.from({ length: 100_000 }, () => random.below(400)))).toBeCloseTo(0.25, 2);
  // A key survives the 125 × (1 - h) evictions of a lap with chance h = exp(-1.25 × (1 - h)), so h is 0.63.
  expect(ratio(Array.from({ length: 100_000 }, (_, i) => i % 125))).toBeCloseTo(0.63, 1);
});

test('stack distances are places in a move-to-front list', () => {
  const property = fc.property(cases, ({ size, keys }) => {
    const [stack, list] = [new StackDistances(size), []];
    const expected = keys.map((key) => {
      const place = list.indexOf(key);
      list.splice(place < 0 ? size - 1 : place, 1);
      list.unshift(key);
      return place;
    });
    expect(keys.map((key) => stack.use(stack.directory.entryFor(key, 0, 0))).join()).toBe(expected.join());
  });
  fc.assert(property, { seed: 4 });
});

const FILES = {
  cloudPhysicsIO: 'cloudPhysicsIO.csv',
  'lirs-gli': 'lirs-gli.trace',
  'lirs-multi2': 'lirs-multi2.trace',
  'arc-OLTP': 'arc-OLTP.lis.gz',
};
const NAMES = { TwoQ: '2q', S3FIFO: 's3-fifo', WTinyLFU: 'w-tinylfu' };

sharedTest("miss counts equal libCacheSim's; LIRS is within 1%, and W-TinyLFU at most 5% above", () => {
  const rows = readCsv('traces/libcachesim-miss-counts.csv');
  const wrong = Object.entries(FILES).flatMap(([trace, file]) => {
    const own = rows.filter((row) => row.trace === trace);
    const list = (of) => [...new Set(own.map(of))];
    const runs = run(
      `
      { workload: w, trace: traces/${file} }
      ---
      { hierarchy: h, layers: [cache, device: optane-905p] }
      ---
      experiment: e
      run: w
      on: h
      mode: hits
      sweep:
        cache.eviction: [${list(({ policy }) => NAMES[policy] ?? policy)}]
        cache.size: [${list((row) => `${row.size_objects} objects`)}]`,
      SHARED,
    );
    return own.flatMap((row, i) => {
      const { requests, misses } = runs[i].metrics;
      const error = misses / row.misses - 1;
      const isRight =
        row.policy === 'LIRS'
          ? Math.abs(error) <= 0.01
          : row.policy === 'WTinyLFU'
            ? error <= 0.05
            : error === 0;
      return isRight && requests === Number(row.requests) ? [] : [`${Object.values(row)}: ${misses}`];
    });
  });
  expect([rows.length, wrong]).toEqual([176, []]);
});
