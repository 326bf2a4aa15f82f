import { mean, sum } from '../../engine/statistics';

/** The 97.5th percentile of Student's t, from one degree of freedom up. */
const T_975 = [12.706, 4.303, 3.182, 2.776, 2.571];
const NORMAL_975 = 1.95996;

/** Past the table, the Cornish-Fisher expansion is within 0.1%. */
function criticalT(freedom: number): number {
  return T_975[freedom - 1] ?? NORMAL_975 + 2.3723 / freedom + 2.8225 / freedom ** 2 + 2.5558 / freedom ** 3;
}

/** The mean of some repeats, and its 95% confidence interval if they differ. It stops at zero unless they pass it. */
export function estimate(repeats: number[]): { y: number; low?: number; high?: number } {
  const y = mean(repeats);
  if (repeats.every((value) => value === repeats[0])) return { y };
  const variance = sum(repeats.map((value) => (value - y) ** 2)) / (repeats.length - 1);
  const margin = criticalT(repeats.length - 1) * Math.sqrt(variance / repeats.length);
  return { y, low: Math.max(Math.min(...repeats) < 0 ? -Infinity : 0, y - margin), high: y + margin };
}
