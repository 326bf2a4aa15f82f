import { expect, test } from 'vitest';
import { Batch } from '../../core/engine/batch';
import { hashKey } from '../../core/engine/key-table';
import { Random } from '../../core/engine/random';
import { KeyNumbering } from '../../core/workloads/traces/kept/numbering';

test('keys are numbered in order of first sight, and those with one hash are told apart', () => {
  const [random, numbering, model, batch] = [
    new Random(1, 'keys'),
    new KeyNumbering(null),
    new Map(),
    new Batch(),
  ];
  // Adding these to a key's halves leaves its hash as it was.
  const [lowStep, highStep] = [0x85ebca6b | 0, -0x9e3779b1 | 0];
  expect(hashKey(5 + lowStep, highStep, 0)).toBe(hashKey(5, 0, 0));
  for (let round = 0; round < 12; round++) {
    const expected = Array.from({ length: (batch.length = batch.capacity) }, (_, row) => {
      // The first rounds have only short keys, which the table holds in less room.
      const steps = round < 4 ? 0 : random.below(3);
      batch.idLow[row] = random.below(6000) + Math.imul(steps, lowStep);
      batch.idHigh[row] = Math.imul(steps, highStep);
      batch.file[row] = round < 8 ? 0 : random.below(2);
      const key = `${batch.idLow[row]} ${batch.idHigh[row]} ${batch.file[row]}`;
      return model.get(key) ?? model.set(key, model.size + 1).size;
    });
    expect(numbering.number(batch)).toBe(batch.length);
    expect([...batch.numbers.subarray(0, batch.length)]).toEqual(expected);
  }
});
