type NumberArray = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** A copy of `array` that is at least twice as long and has room for `index`. */
export function grown<T extends NumberArray>(array: T, index: number = array.length): T {
  const Kind = array.constructor as new (length: number) => T;
  const larger = new Kind(Math.max(array.length * 2, index + 1));
  larger.set(array);
  return larger;
}

/** A stack of numbers that allocates only when it outgrows its past depth. */
export class NumberStack {
  private items = new Float64Array(16);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) this.items = grown(this.items);
    this.items[this.length++] = value;
  }

  pop(): number {
    return this.items[--this.length];
  }

  /** Puts the largest on top. */
  sort(): void {
    if (this.length > 1) this.items.subarray(0, this.length).sort();
  }
}

/** The items by key, each group and the keys in order of first sight. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
