import { expect, test } from 'vitest';
import { Random } from '../../core/engine/random';
import { EntryLocks, NO_CLAIM } from '../../core/layers/shared/locks';

/** Of the claims on one entry, oldest first: a writer alone, or all the readers before the first writer. */
function entitled(queue) {
  const firstWriter = queue.findIndex(({ isExclusive }) => isExclusive);
  return firstWriter < 0 ? queue : queue.slice(0, Math.max(1, firstWriter));
}

test.each([3, 700])(
  'locks on %i entries go to their claims in order, and are idle when none is left',
  (count) => {
    const random = new Random(count, 'claims');
    const entries = Array.from({ length: count }, (_, i) => (i % 2 ? i : random.below(2 ** 20) * 1024 + i));
    const queues = new Map(entries.map((entry) => [entry, []]));
    const [holding, idled] = [new Set(), []];
    const locks = new EntryLocks({
      granted: (holder) => holding.add(holder),
      idle: (entry) => idled.push(entry),
    });
    for (let holder = 0; holder < 8000; holder++) {
      const entry = entries[random.below(count)];
      const queue = queues.get(entry);
      if (queue.length > 0 && random.chance(0.6)) {
        const [{ claim }] = queue.splice(random.below(entitled(queue).length), 1);
        locks.releaseAll(claim);
      } else {
        const isExclusive = random.chance(0.4);
        const claim = locks.claim(entry, holder, isExclusive, NO_CLAIM);
        queue.push({ holder, claim, isExclusive });
        if (locks.acquire(claim)) holding.add(holder);
      }
      expect([
        queue.filter((each) => holding.has(each.holder)),
        locks.isAwaited(entry),
        idled.splice(0),
      ]).toEqual([entitled(queue), entitled(queue).length < queue.length, queue.length === 0 ? [entry] : []]);
    }
  },
);
