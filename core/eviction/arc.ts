// ARC: Megiddo and Modha, FAST 2003, Figure 4. The target `p` and its step are real numbers.
// For objects of varying size every length is a weight, and the step is scaled by the object's.
import { options } from '../schema/structures';
import type { EvictionPolicy, EvictionDeclaration } from './policy';
import { Queues } from './queues';

class Arc extends Queues implements EvictionPolicy {
  private readonly t1 = this.newQueue();
  private readonly t2 = this.newQueue();
  private readonly b1 = this.newQueue();
  private readonly b2 = this.newQueue();
  private p = 0;

  hit(entry: number): void {
    if (this.t2.holds(entry)) return this.t2.refresh(entry);
    this.t1.remove(entry);
    this.t2.push(entry);
  }

  admit(entry: number, weight: number): void {
    const { directory, t1, t2, b1, b2 } = this;
    const ghosts = directory.isGhost(entry) ? this.queueOf(entry) : null;
    if (ghosts === b1)
      this.p = Math.min(directory.capacity, this.p + Math.max(1, b2.weight / b1.weight) * weight);
    else if (ghosts === b2) this.p = Math.max(0, this.p - Math.max(1, b1.weight / b2.weight) * weight);
    if (ghosts === null) this.trimHistory(weight);
    else ghosts.remove(entry);
    while (!directory.fits(weight)) {
      const isT1Over = t1.weight > this.p || (ghosts === b2 && t1.weight === this.p);
      if (t2.isEmpty || (isT1Over && !t1.isEmpty)) this.evictToGhosts(t1, b1);
      else this.evictToGhosts(t2, b2);
    }
    directory.insert(entry, weight);
    (ghosts === null ? t1 : t2).push(entry);
  }

  /** Case IV: T1 and B1 together stay within the capacity, and all four lists within twice that. */
  private trimHistory(weight: number): void {
    const { directory, t1, b1, b2 } = this;
    const room = directory.capacity - weight;
    while (t1.weight + b1.weight > room) {
      if (b1.isEmpty) directory.evict(t1.shift());
      else directory.forget(b1.shift());
    }
    while (!b2.isEmpty && directory.usedWeight + b1.weight + b2.weight > room + directory.capacity)
      directory.forget(b2.shift());
  }
}

export const arc: EvictionDeclaration = {
  name: 'arc',
  title: 'ARC',
  description:
    'Splits the cache between data used once and data used again, and learns the split from its ghosts.',
  options: options({}),
  create: (_, { directory }) => new Arc(directory),
};
