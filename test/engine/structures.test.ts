import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Histogram } from '../../core/engine/histogram';
import { KeyTable } from '../../core/engine/key-table';
import { Random } from '../../core/engine/random';
import { Simulation, Timer } from '../../core/engine/simulation';
import { expectWithin } from '../support';

test('events fire in time order, and ties in the order they were scheduled', () => {
  const property = fc.property(fc.array(fc.nat(20), { maxLength: 3000, size: 'max' }), (delays) => {
    const simulation = new Simulation(1);
    const fired = [];
    delays.forEach((delay, index) => new Timer(simulation, () => fired.push(index)).start(delay));
    simulation.advance(Infinity);
    expect(fired).toEqual([...delays.keys()].sort((a, b) => delays[a] - delays[b]));
  });
  fc.assert(property, { seed: 1 });
});

test('events that schedule others keep that order, however near or far those are', () => {
  for (const waiting of [1, 5, 100, 3000]) {
    const simulation = new Simulation(1);
    const random = new Random(waiting, 'delays');
    const [planned, fired] = [[], []];
    const plan = () => {
      const delayNs = random.below([1, 4, 300, 5000][random.below(4)]);
      const index = planned.push(simulation.nowNs + delayNs) - 1;
      simulation.after(delayNs, () => {
        fired.push(index);
        for (let more = random.below(3); more > 0 && planned.length < 8000; more--) plan();
      });
    };
    while (planned.length < 8000) {
      for (let i = 0; i < waiting; i++) plan();
      simulation.advance(Infinity);
    }
    expect(fired).toEqual([...planned.keys()].sort((a, b) => planned[a] - planned[b]));
  }
});

test('histogram quantiles are within 0.4% of the sorted values', () => {
  const values = fc.array(fc.double({ min: 1, max: 1e15, noNaN: true }), { minLength: 1, maxLength: 200 });
  const property = fc.property(values, fc.double({ min: 0.01, max: 1, noNaN: true }), (list, share) => {
    const histogram = new Histogram();
    list.forEach((value) => histogram.add(value));
    expectWithin(
      histogram.quantile(share),
      list.toSorted((a, b) => a - b)[Math.ceil(share * list.length) - 1],
      0.004,
    );
  });
  fc.assert(property, { seed: 1 });
});

test('a key table numbers keys as a Map would', () => {
  const part = fc.integer({ min: -6, max: 6 });
  const property = fc.property(
    fc.array(fc.tuple(part, part, part), { maxLength: 2000, size: 'max' }),
    (keys) => {
      const [table, model] = [new KeyTable(), new Map()];
      const expected = keys.map((key) =>
        model.set(String(key), model.get(String(key)) ?? model.size).get(String(key)),
      );
      expect(keys.map((key) => table.add(...key))).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a key table finds the numbers that were put and not removed, as a Map would', () => {
  const change = fc.tuple(fc.nat(700), fc.nat(300), fc.nat(1), fc.nat(2));
  const property = fc.property(fc.array(change, { maxLength: 2000, size: 'max' }), (changes) => {
    const [table, model] = [new KeyTable(), new Map()];
    for (const [number, ...key] of changes) {
      const holder = table.find(...key);
      if (holder >= 0) table.remove(holder);
      if (model.delete(holder) || model.has(number)) continue;
      table.put(number, ...key);
      model.set(number, key);
    }
    expect(table.size).toBe(model.size);
    const numberOf = new Map([...model].map(([number, key]) => [String(key), number]));
    const keys = changes.map(([, ...key]) => key);
    expect(keys.map((key) => table.find(...key))).toEqual(keys.map((key) => numberOf.get(String(key)) ?? -1));
    expect([...model.keys()].map((number) => [table.idOf(number), table.fileOf(number)])).toEqual(
      [...model.values()].map(([low, high, file]) => [low + high * 2 ** 32, file]),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a key table agrees with a Map as its keys go from one dense shape to another, among strays', () => {
  const [table, model, random] = [new KeyTable(), new Map(), new Random(1, 'keys')];
  const free = [];
  const shapes = [
    { files: 2, ids: 300 },
    { files: 3000, ids: 2 },
    { files: 1, ids: 2 ** 31 },
    { files: 1, ids: 30_000 },
  ];
  let wrong = 0;
  for (const { files, ids } of shapes) {
    for (let step = 0; step < 3 * Math.min(files * ids, 15_000); step++) {
      const key = [random.below(ids), 0, random.below(files)];
      if (random.chance(0.02)) key[random.below(3)] = [1, -1, 2 ** 30][random.below(3)];
      const number = model.get(String(key)) ?? -1;
      if (table.find(...key) !== number) wrong++;
      if (number < 0) {
        model.set(String(key), free.pop() ?? model.size);
        table.put(model.get(String(key)), ...key);
      } else if (random.chance(0.3)) {
        table.remove(number);
        model.delete(String(key));
        free.push(number);
      }
    }
  }
  for (const [key, number] of model) if (table.find(...key.split(',').map(Number)) !== number) wrong++;
  expect([wrong, table.size]).toEqual([0, model.size]);
});

test('random streams depend on both seed and name, and reach every item of a huge range', () => {
  const draw = (seed, name) => {
    const random = new Random(seed, name);
    return Array.from({ length: 50 }, () => random.below(2 ** 40));
  };
  expect(draw(1, 'a')).toEqual(draw(1, 'a'));
  expect(new Set([...draw(1, 'a'), ...draw(2, 'a'), ...draw(1, 'b')]).size).toBe(150);
  expect(draw(1, 'a').some((value) => value % 2 === 1)).toBe(true);
});
