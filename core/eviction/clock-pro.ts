// CLOCK-Pro: Jiang, Chen and Zhang, USENIX ATC 2005, in the variant of Caffeine's simulator, which follows the authors' code.
// Unlike the paper, that remembers twice the cache, counts two uses in a row as one, and promotes a page only if the hot hand
// can make room before it reaches that page. For objects of varying size every length is a weight, and so is the target's step.
import { share } from '../schema/fields';
import { defaulted, type Options, options } from '../schema/structures';
import { type Directory, Entry } from './directory';
import { EntryList } from './entry-list';
import type { EvictionDeclaration, EvictionPolicy } from './policy';
import { SecondLinks } from './second-links';

const keys = {
  ghost: defaulted(share({ max: 10 }), '200%', 'How much is remembered of what was evicted.'),
};

/** The bits of an entry's counter. A page that is not hot is cold, and only a cold one can be in its test period. */
const enum Page {
  Referenced = 1,
  Hot = 2,
  InTest = 4,
}

class ClockPro implements EvictionPolicy {
  /** Hot pages, and cold ones in their test period, resident or not. The hot hand is at its old end. */
  private readonly clock: EntryList;
  /** Resident cold pages, in the clock's order. The cold hand is at its old end. */
  private readonly cold: EntryList;
  private readonly coldLinks = new SecondLinks();
  /** No page on the clock that is older than this is in its test period. */
  private testHand: number = Entry.None;
  private hotWeight = 0;
  private ghostWeight = 0;
  private coldTarget: number;
  private readonly leastCold: number;
  private readonly mostCold: number;
  private readonly ghostLimit: number;
  private lastUsed: number = Entry.None;

  constructor(
    private readonly directory: Directory,
    { ghost }: Options<typeof keys>,
  ) {
    this.clock = new EntryList(directory);
    this.cold = new EntryList(directory, 0, this.coldLinks);
    this.coldTarget = this.leastCold = Math.max(directory.capacity < 4 ? 1 : 2, directory.part(0.01));
    this.mostCold = Math.max(1, Math.min(directory.capacity - this.leastCold, directory.part(0.99)));
    this.ghostLimit = directory.part(ghost);
  }

  hit(entry: number): void {
    if (entry !== this.lastUsed) this.set(entry, this.directory.counter(entry) | Page.Referenced);
    this.lastUsed = entry;
  }

  admit(entry: number, weight: number): void {
    const { directory } = this;
    this.coldLinks.cover(directory);
    this.lastUsed = entry;
    const wasGhost = directory.isGhost(entry);
    const isFilling = !wasGhost && directory.fits(weight + this.coldTarget);
    while (!directory.fits(weight)) this.runColdHand();
    const isHot = isFilling || (wasGhost && this.passesTest(entry, weight));
    if (wasGhost && this.is(entry, Page.InTest)) this.leaveClock(entry);
    directory.insert(entry, weight);
    this.join(entry, isHot);
  }

  bypass(): void {
    this.lastUsed = Entry.None;
  }

  remove(entry: number): void {
    if (!this.is(entry, Page.Hot)) this.cold.remove(entry);
    if (this.is(entry, Page.Hot | Page.InTest)) this.leaveClock(entry);
    this.restHotHand();
  }

  /** Looks at the oldest resident cold page, and evicts it unless it was used. */
  private runColdHand(): void {
    const { directory, cold } = this;
    while (cold.isEmpty) this.runHotHand();
    const page = cold.oldest;
    if (this.is(page, Page.Referenced)) {
      const isHot = this.passesTest(page, directory.weight(page));
      cold.remove(page);
      if (this.is(page, Page.InTest)) this.leaveClock(page);
      return this.join(page, isHot);
    }
    cold.remove(page);
    if (!this.is(page, Page.InTest)) return directory.evict(page);
    directory.evictToGhost(page);
    this.ghostWeight += directory.weight(page);
    while (this.ghostWeight > this.ghostLimit) this.runTestHand();
  }

  /** Whether a cold page that was used again turns hot. The hot hand makes room for it, unless it reaches the page first. */
  private passesTest(page: number, weight: number): boolean {
    if (!this.is(page, Page.InTest)) return false;
    this.moveTarget(weight);
    this.set(page, Page.InTest);
    while (this.hotWeight + weight > this.directory.capacity - this.coldTarget) {
      do if (this.hotWeight === 0 || !this.is(page, Page.InTest)) return false;
      while (!this.runHotHand());
    }
    return true;
  }

  /** Looks at the oldest hot page, and turns it cold unless it was used. Says whether it did. */
  private runHotHand(): boolean {
    const page = this.clock.oldest;
    const isSpared = this.is(page, Page.Referenced);
    this.leaveClock(page);
    if (isSpared) {
      this.join(page, true);
    } else {
      this.cold.push(page);
      this.restHotHand();
    }
    return !isSpared;
  }

  /** The hot hand stops at a hot page, and ends the tests of those that it passes. */
  private restHotHand(): void {
    while (this.hotWeight > 0 && !this.is(this.clock.oldest, Page.Hot)) this.endTest(this.clock.oldest);
  }

  private runTestHand(): void {
    this.testHand ||= this.clock.oldest;
    if (this.is(this.testHand, Page.InTest)) this.endTest(this.testHand);
    else this.testHand = this.clock.newerThan(this.testHand);
  }

  private endTest(page: number): void {
    const { directory } = this;
    this.moveTarget(this.is(page, Page.Referenced) ? directory.weight(page) : -directory.weight(page));
    this.leaveClock(page);
    // A ghost that is being admitted must keep its entry.
    if (directory.isGhost(page) && page !== this.lastUsed) directory.forget(page);
  }

  private moveTarget(step: number): void {
    this.coldTarget = Math.max(this.leastCold, Math.min(this.mostCold, this.coldTarget + step));
  }

  /** Puts a resident page at the head of the clock: hot, or cold and in a new test period. */
  private join(page: number, isHot: boolean): void {
    this.set(page, isHot ? Page.Hot : Page.InTest);
    this.clock.push(page);
    if (isHot) this.hotWeight += this.directory.weight(page);
    else this.cold.push(page);
    this.restHotHand();
  }

  private leaveClock(page: number): void {
    const { directory, clock } = this;
    if (page === this.testHand) this.testHand = clock.newerThan(page);
    if (this.is(page, Page.Hot)) this.hotWeight -= directory.weight(page);
    else if (directory.isGhost(page)) this.ghostWeight -= directory.weight(page);
    clock.remove(page);
    this.set(page, directory.counter(page) & Page.Referenced);
  }

  private is(page: number, bits: number): boolean {
    return (this.directory.counter(page) & bits) !== 0;
  }

  private set(page: number, bits: number): void {
    this.directory.setCounter(page, bits);
  }
}

export const clockPro: EvictionDeclaration<Options<typeof keys>> = {
  name: 'clock-pro',
  title: 'CLOCK-Pro',
  description:
    'LIRS on a clock: data that is used again soon turns hot and stays, and the share for the rest adapts.',
  options: options(keys),
  create: (settings, { directory }) => new ClockPro(directory, settings),
};
