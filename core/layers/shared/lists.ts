import { grown } from '../../engine/arrays';

export const NONE = -1;

/** The ends of a list of numbers. It is this small so that every file can have several. */
export class List {
  first = NONE;
  last = NONE;
  length = 0;
}

/** Links numbers into lists. Each is on at most one of the lists that share these links. */
export class Links {
  /** The previous and the next, side by side. */
  private cells = new Int32Array(256);

  after(member: number): number {
    return this.cells[2 * member + 1];
  }

  push(list: List, member: number): void {
    this.insert(list, member, list.last, NONE);
  }

  unshift(list: List, member: number): void {
    this.insert(list, member, NONE, list.first);
  }

  remove(list: List, member: number): void {
    this.join(list, this.cells[2 * member], this.after(member));
    list.length--;
  }

  /** Removes the first member and returns it, or `NONE`. */
  shift(list: List): number {
    const { first } = list;
    if (first !== NONE) this.remove(list, first);
    return first;
  }

  private insert(list: List, member: number, previous: number, next: number): void {
    if (2 * member >= this.cells.length) this.cells = grown(this.cells, 2 * member + 1);
    this.join(list, previous, member);
    this.join(list, member, next);
    list.length++;
  }

  private join(list: List, previous: number, next: number): void {
    if (previous === NONE) list.first = next;
    else this.cells[2 * previous + 1] = next;
    if (next === NONE) list.last = previous;
    else this.cells[2 * next] = previous;
  }
}

/** Up to this many are sorted by insertion, which is quicker than the built-in sort and allocates nothing. */
const MOST_TO_INSERT = 64;

/** Places in a file, in a list that can be read, sorted and reused. */
export class Indices {
  items = new Float64Array(64);
  length = 0;

  push(index: number): void {
    if (this.length === this.items.length) this.items = grown(this.items);
    this.items[this.length++] = index;
  }

  sort(): void {
    const { items, length } = this;
    for (let sorted = 1; sorted < length; sorted++) {
      const item = items[sorted];
      if (item >= items[sorted - 1]) continue;
      if (length > MOST_TO_INSERT) return void items.subarray(0, length).sort();
      let at = sorted;
      for (; at > 0 && items[at - 1] > item; at--) items[at] = items[at - 1];
      items[at] = item;
    }
  }
}
