/** The largest slowdown over the smallest. A slowdown of 0 is unknown, and with none known so is the result. */
export function unfairnessOf(slowdowns: number[]): number {
  const known = slowdowns.filter((slowdown) => slowdown > 0);
  return known.length > 0 ? Math.max(...known) / Math.min(...known) : 0;
}
