// Each policy as its paper describes it, on plain arrays, oldest first. A model returns whether each key hit.
export const take = (list, key) => list.includes(key) && list.splice(list.indexOf(key), 1).length > 0;

/** For policies that keep one list: what a hit does, and which index to evict. */
function oneList(keys, size, onHit, victim) {
  const [list, marks] = [[], new Map()];
  return keys.map((key, now) => {
    if (list.includes(key)) {
      marks.set(key, marks.get(key) + 1);
      if (onHit === 'refresh' && take(list, key)) list.push(key);
      return true;
    }
    if (list.length === size) list.splice(victim(list, marks, now), 1);
    list.push(key);
    marks.set(key, 0);
    return false;
  });
}

const indexOfLeast = (list, score) =>
  list.reduce((best, key, i) => (score(key) < score(list[best]) ? i : best), 0);

export const references = {
  fifo: (keys, size) => oneList(keys, size, 'stay', () => 0),
  lru: (keys, size) => oneList(keys, size, 'refresh', () => 0),
  'clean-lru': (keys, size) => oneList(keys, size, 'refresh', () => 0),
  lfu: (keys, size) =>
    oneList(keys, size, 'refresh', (list, hits) => indexOfLeast(list, (key) => hits.get(key))),
  belady: (keys, size) =>
    oneList(keys, size, 'stay', (list, _, now) =>
      indexOfLeast(list, (key) => -(keys.indexOf(key, now) >>> 0)),
    ),

  clock: (keys, size) =>
    oneList(keys, size, 'stay', (list, marks) => {
      for (; marks.get(list[0]) > 0; list.push(list.shift())) marks.set(list[0], 0);
      return 0;
    }),

  sieve(keys, size) {
    let hand = 0;
    return oneList(keys, size, 'stay', (list, marks) => {
      for (; marks.get(list[hand]) > 0; hand = (hand + 1) % size) marks.set(list[hand], 0);
      const victim = hand;
      hand = victim === size - 1 ? 0 : victim;
      return victim;
    });
  },

  arc(keys, c) {
    const [t1, t2, b1, b2] = [[], [], [], []];
    let p = 0;
    const replace = (inB2) => {
      if (t1.length > 0 && (t1.length > p || (inB2 && t1.length === p) || t2.length === 0))
        b1.push(t1.shift());
      else b2.push(t2.shift());
    };
    return keys.map((key) => {
      if (take(t1, key) || take(t2, key)) return t2.push(key) > 0;
      const [inB1, inB2] = [b1.includes(key), b2.includes(key)];
      const total = t1.length + t2.length + b1.length + b2.length;
      if (inB1) p = Math.min(c, p + Math.max(1, b2.length / b1.length));
      if (inB2) p = Math.max(0, p - Math.max(1, b1.length / b2.length));
      if (take(b1, key) || take(b2, key)) {
        replace(inB2);
      } else if (t1.length === c) {
        t1.shift();
      } else if (total >= c) {
        if (t1.length + b1.length === c) b1.shift();
        else if (total === 2 * c) b2.shift();
        replace(false);
      }
      (inB1 || inB2 ? t2 : t1).push(key);
      return false;
    });
  },

  '2q'(keys, size) {
    const [entry, ghosts, main] = [[], [], []];
    return keys.map((key) => {
      if (take(main, key)) return main.push(key) > 0;
      if (entry.includes(key)) return true;
      const returns = take(ghosts, key);
      if (entry.length + main.length === size) {
        if (entry.length > Math.floor(size / 4) || main.length === 0) ghosts.push(entry.shift());
        else main.shift();
        if (ghosts.length > Math.floor(size / 2)) ghosts.shift();
      }
      (returns ? main : entry).push(key);
      return false;
    });
  },

  's3-fifo'(keys, size) {
    const [small, main, ghosts, hits] = [[], [], [], new Map()];
    const share = Math.floor(size / 10);
    let hasEvicted = false;
    return keys.map((key) => {
      if (small.includes(key) || main.includes(key)) return hits.set(key, hits.get(key) + 1).size > 0;
      const returns = take(ghosts, key);
      while (small.length + main.length === size) {
        hasEvicted = true;
        if (main.length > size - share || small.length === 0) {
          for (; hits.get(main[0]) > 0; main.push(main.shift()))
            hits.set(main[0], Math.min(3, hits.get(main[0])) - 1);
          main.shift();
        } else {
          for (; hits.get(small[0]) >= 2; main.push(small.shift())) hits.set(small[0], 0);
          if (small.length > 0) ghosts.push(small.shift());
          if (ghosts.length > Math.floor((9 * size) / 10)) ghosts.shift();
        }
      }
      (returns || (!hasEvicted && small.length >= share) ? main : small).push(key);
      hits.set(key, 0);
      return false;
    });
  },

  lirs(keys, size) {
    const [stack, queue, lirs] = [[], [], new Set()];
    const lirLimit = size - Math.max(1, Math.floor(size / 100));
    let evicted = [];
    return keys.map((key) => {
      const isHit = lirs.has(key) || take(queue, key);
      const wasInStack = take(stack, key);
      if (!isHit && lirs.size + queue.length === size) evicted.push(queue.shift());
      stack.push(key);
      if (wasInStack || lirs.size < lirLimit) lirs.add(key);
      else queue.push(key);
      if (lirs.size > lirLimit && lirs.delete(stack[0])) queue.push(stack.shift());
      while (stack.length > 0 && !lirs.has(stack[0])) stack.shift();
      evicted = evicted.filter((each) => each !== key && stack.includes(each));
      while (stack.length > 2 * size) take(stack, evicted.shift());
      return isHit;
    });
  },

  slru(keys, size) {
    const segments = Array.from({ length: Math.min(4, size) }, () => []);
    const limit = Math.floor(size / segments.length);
    return keys.map((key) => {
      const found = segments.findIndex((segment) => take(segment, key));
      if (found < 0) {
        if (segments.flat().length === size) segments.find((segment) => segment.length > 0).shift();
        (segments.find((segment) => segment.length < limit) ?? segments[0]).push(key);
        return false;
      }
      let level = Math.min(found + 1, segments.length - 1);
      segments[level].push(key);
      for (; level > 0 && segments[level].length > limit; level--)
        segments[level - 1].push(segments[level].shift());
      if (level === 0) segments[0] = segments[0].slice(-limit);
      return true;
    });
  },

  gdsf(keys, size) {
    const [list, uses, priorities] = [[], new Map(), new Map()];
    let clock = 0;
    return keys.map((key) => {
      const isHit = take(list, key);
      if (list.length === size) {
        const victim = indexOfLeast(list, (each) => priorities.get(each));
        clock = priorities.get(list.splice(victim, 1)[0]);
      }
      list.push(key);
      uses.set(key, isHit ? uses.get(key) + 1 : 1);
      priorities.set(key, clock + uses.get(key));
      return isHit;
    });
  },

  /** `sketch` is the estimator, which a model cannot repeat without its hashes. */
  'w-tinylfu'(keys, size, sketch) {
    const [window, probation, kept] = [[], [], []];
    const windowSize = Math.floor(size / 100);
    const keptSize = Math.floor((size - windowSize) * 0.8);
    const held = () => window.length + probation.length + kept.length;
    return keys.map((key) => {
      sketch.add(key);
      if (take(window, key)) return window.push(key) > 0;
      if (take(probation, key) || take(kept, key)) {
        if (kept.push(key) > keptSize) probation.push(kept.shift());
        return true;
      }
      const [isFull, victims] = [held() === size, probation.length > 0 ? probation : kept];
      if (window.length >= Math.max(1, windowSize)) {
        const candidate = window.shift();
        const wins = victims.length > 0 && sketch.estimate(candidate) > sketch.estimate(victims[0]);
        if (isFull && wins) victims.shift();
        if (!isFull || wins) probation.push(candidate);
      }
      window.push(key);
      sketch.expect(held());
      return false;
    });
  },
};
