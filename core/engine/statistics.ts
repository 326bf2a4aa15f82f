export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export const mean = (values: number[]): number => sum(values) / values.length;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The standard deviation of the values themselves, not of a population that they sample. */
export function deviation(values: number[]): number {
  const middle = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - middle) ** 2)));
}

/** The 97.5th percentile of Student's t, from one degree of freedom up. */
const T_975 = [12.706, 4.303, 3.182, 2.776, 2.571];
const NORMAL_975 = 1.95996;

/** Past the table, the Cornish-Fisher expansion is within 0.1%. */
export function criticalT(freedom: number): number {
  return T_975[freedom - 1] ?? NORMAL_975 + 2.3723 / freedom + 2.8225 / freedom ** 2 + 2.5558 / freedom ** 3;
}
