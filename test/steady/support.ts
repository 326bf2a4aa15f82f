import { run } from '../support';

export const notebook = ({ layers, workload, experiment = '' }) =>
  [
    `{ hierarchy: h, layers: [${layers}] }`,
    `{ workload: w, ${workload} }`,
    `{ experiment: e, run: w, on: h, ${experiment} }`,
  ].join('\n---\n');

export const one = (parts, folder) => run(notebook(parts), folder)[0];

/** The hit ratio of LRU on Zipf requests, by Che's approximation (Che, Tung and Wang, 2002). Ranks are summed in bands. */
export function cheHitRatio(items, capacity, theta = 0.99) {
  const bands = [];
  for (let first = 1, next; first <= items; first = next) {
    next = Math.min(items + 1, Math.max(first + 1, Math.floor(first * 1.01)));
    bands.push({ count: next - first, weight: ((first + next - 1) / 2) ** -theta });
  }
  const over = (of) => bands.reduce((sum, { count, weight }) => sum + count * of(weight), 0);
  let [low, high] = [1e-3, 1e18];
  while (high / low > 1.0001) {
    const time = Math.sqrt(low * high);
    if (over((weight) => -Math.expm1(-weight * time)) < capacity) low = time;
    else high = time;
  }
  return over((weight) => -weight * Math.expm1(-weight * low)) / over((weight) => weight);
}
