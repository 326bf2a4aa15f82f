import { criticalT, mean, sum } from '../../engine/statistics';

/** The mean of some repeats, and its 95% confidence interval if they differ. It stops at zero unless they pass it. */
export function estimate(repeats: number[]): { y: number; low?: number; high?: number } {
  const y = mean(repeats);
  if (repeats.every((value) => value === repeats[0])) return { y };
  const variance = sum(repeats.map((value) => (value - y) ** 2)) / (repeats.length - 1);
  const margin = criticalT(repeats.length - 1) * Math.sqrt(variance / repeats.length);
  return { y, low: Math.max(Math.min(...repeats) < 0 ? -Infinity : 0, y - margin), high: y + margin };
}
