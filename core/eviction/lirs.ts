// LIRS: Jiang and Zhang, SIGMETRICS 2002. The stack is bounded, by forgetting the entry evicted longest ago.
import { number, share } from '../schema/fields';
import { defaulted, type Options, options } from '../schema/structures';
import { type Directory, Entry } from './directory';
import { EntryList } from './entry-list';
import type { EvictionPolicy, EvictionDeclaration } from './policy';
import { SecondLinks } from './second-links';

const keys = {
  hir: defaulted(share(), '1%', 'The share of the cache for data with a long reuse distance.'),
  stack: defaulted(number({ min: 1, max: 100 }), '2', 'The bound on the stack, as a multiple of the cache.'),
};

/** An entry's counter. A ghost is always `HirInStack`. */
const enum Status {
  Hir,
  HirInStack,
  Lir,
}

class Lirs implements EvictionPolicy {
  private readonly stack: EntryList;
  /** An entry can be on the stack and on one of these at once, so they have links of their own. */
  private readonly secondLinks = new SecondLinks();
  private readonly residentHirs: EntryList;
  private readonly ghosts: EntryList;
  private readonly lirLimit: number;
  private readonly stackLimit: number;
  private lirWeight = 0;

  constructor(
    private readonly directory: Directory,
    { hir, stack }: Options<typeof keys>,
  ) {
    this.stack = new EntryList(directory);
    this.residentHirs = new EntryList(directory, 0, this.secondLinks);
    this.ghosts = new EntryList(directory, 0, this.secondLinks);
    this.lirLimit = directory.capacity - Math.max(1, directory.part(hir));
    this.stackLimit = directory.part(stack);
  }

  hit(entry: number): void {
    const { stack, directory } = this;
    const status: Status = directory.counter(entry);
    if (status === Status.Hir) {
      this.residentHirs.refresh(entry);
      return this.stackAsHir(entry);
    }
    const wasBottom = entry === stack.oldest;
    stack.refresh(entry);
    if (status === Status.HirInStack) {
      this.residentHirs.remove(entry);
      this.promote(entry);
    } else if (wasBottom) {
      this.prune();
    }
  }

  admit(entry: number, weight: number): void {
    const { directory, stack } = this;
    this.secondLinks.cover(directory);
    const wasInStack = directory.isGhost(entry);
    if (wasInStack) {
      this.ghosts.remove(entry);
      stack.remove(entry);
    }
    while (!directory.fits(weight)) this.evictHir();
    directory.insert(entry, weight);
    if (wasInStack || this.lirWeight + weight <= this.lirLimit) {
      stack.push(entry);
      this.promote(entry);
    } else {
      this.residentHirs.push(entry);
      this.stackAsHir(entry);
    }
  }

  remove(entry: number): void {
    const status: Status = this.directory.counter(entry);
    if (status === Status.Lir) this.lirWeight -= this.directory.weight(entry);
    else this.residentHirs.remove(entry);
    if (status !== Status.Hir) this.stack.remove(entry);
    this.prune();
  }

  private stackAsHir(entry: number): void {
    const { stack, ghosts, directory } = this;
    // With no LIR entry below it, it would be pruned at once.
    if (stack.isEmpty) return;
    directory.setCounter(entry, Status.HirInStack);
    stack.push(entry);
    while (stack.weight > this.stackLimit && !ghosts.isEmpty) {
      stack.remove(ghosts.oldest);
      directory.forget(ghosts.shift());
    }
  }

  private promote(entry: number): void {
    this.directory.setCounter(entry, Status.Lir);
    this.lirWeight += this.directory.weight(entry);
    while (this.lirWeight > this.lirLimit) this.demoteBottom();
  }

  private demoteBottom(): void {
    const bottom = this.stack.shift();
    this.directory.setCounter(bottom, Status.Hir);
    this.lirWeight -= this.directory.weight(bottom);
    this.residentHirs.push(bottom);
    this.prune();
  }

  private evictHir(): void {
    const { directory } = this;
    if (this.residentHirs.isEmpty) this.demoteBottom();
    const victim = this.residentHirs.shift();
    if (directory.counter(victim) === Status.Hir) return directory.evict(victim);
    directory.evictToGhost(victim);
    this.ghosts.push(victim);
  }

  /** Keeps an LIR entry at the bottom of the stack. */
  private prune(): void {
    const { directory, stack } = this;
    while (stack.oldest !== Entry.None && directory.counter(stack.oldest) !== Status.Lir) {
      const bottom = stack.shift();
      directory.setCounter(bottom, Status.Hir);
      if (directory.isResident(bottom)) continue;
      this.ghosts.remove(bottom);
      directory.forget(bottom);
    }
  }
}

export const lirs: EvictionDeclaration<Options<typeof keys>> = {
  name: 'lirs',
  title: 'LIRS',
  description:
    'Keeps the data whose last two uses were closest together, so loops and scans do not flush it.',
  options: options(keys),
  create: (settings, { directory }) => new Lirs(directory, settings),
};
