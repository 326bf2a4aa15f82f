import { mix32, Random } from '../../core/engine/random';

/** From 64 B to 16 KiB, with each doubling as likely. */
export const sizeOfKey = (key) => (64 + (mix32(key) & 63)) << ((mix32(key) >>> 8) & 7);

/** A mix that no one policy suits: lasting favourites, a working set that drifts, a loop, and keys that are used once. */
export function generatedKeys(length) {
  const random = new Random(1, 'peers');
  const skewed = (count) => Math.floor(count * random.fraction() * random.fraction() * random.fraction());
  let looped = 0;
  return Array.from({ length }, (_, now) => {
    const kind = random.below(10);
    if (kind < 5) return 1 + skewed(5000);
    if (kind < 8) return 10_000_000 + (now >> 5) - skewed(1000);
    return kind < 9 ? 20_000_000 + (looped++ % 700) : 30_000_000 + now;
  });
}

/** The text of a CSV trace. */
export const traceOfKeys = (keys) => `key,size\n${keys.map((key) => `${key},${sizeOfKey(key)}\n`).join('')}`;
