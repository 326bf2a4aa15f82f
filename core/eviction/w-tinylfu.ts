// W-TinyLFU: Einziger, Friedman and Manes, ACM TOS 2017, with a fixed window and no doorkeeper.
import { share } from '../schema/fields';
import { defaulted, type Options, options } from '../schema/structures';
import { type Directory, Entry } from './directory';
import { FrequencySketch } from './frequency-sketch';
import type { EvictionPolicy, EvictionDeclaration } from './policy';
import { Queues } from './queues';

const keys = {
  window: defaulted(share(), '1%', "The LRU window's share of the cache. It always holds the newest entry."),
  protected: defaulted(share(), '80%', 'The share of the rest that is kept for data that has hit there.'),
};

class WindowTinyLfu extends Queues implements EvictionPolicy {
  private readonly window = this.newQueue();
  private readonly probation = this.newQueue();
  private readonly protectedQueue = this.newQueue();
  private readonly sketch = new FrequencySketch();
  private readonly windowLimit: number;
  private readonly protectedLimit: number;
  private residents = 0;

  constructor(directory: Directory, settings: Options<typeof keys>) {
    super(directory);
    this.windowLimit = directory.part(settings.window);
    this.protectedLimit = Math.floor((directory.capacity - this.windowLimit) * settings.protected);
  }

  hit(entry: number): void {
    const { probation, protectedQueue } = this;
    const queue = this.queueOf(entry);
    this.sketch.add(this.directory.hashOf(entry));
    if (queue !== probation) return queue.refresh(entry);
    probation.remove(entry);
    protectedQueue.push(entry);
    while (protectedQueue.weight > this.protectedLimit) probation.push(protectedQueue.shift());
  }

  admit(entry: number, weight: number): void {
    const { directory, window } = this;
    this.bypass(entry);
    while (!window.isEmpty && window.weight + weight > this.windowLimit) this.judge(window.oldest, weight);
    while (!directory.fits(weight)) this.evict(this.victim() || window.oldest);
    directory.insert(entry, weight);
    window.push(entry);
    this.sketch.expect(++this.residents);
  }

  bypass(entry: number): void {
    this.sketch.add(this.directory.hashOf(entry));
  }

  override remove(entry: number): void {
    this.residents--;
    super.remove(entry);
  }

  /** A candidate from the window takes the place of victims only while it is more popular than they are. */
  private judge(candidate: number, incomingWeight: number): void {
    const { directory, sketch } = this;
    while (!directory.fits(incomingWeight)) {
      const victim = this.victim();
      const loses =
        victim === Entry.None ||
        sketch.estimate(directory.hashOf(candidate)) <= sketch.estimate(directory.hashOf(victim));
      this.evict(loses ? candidate : victim);
      if (loses) return;
    }
    this.window.remove(candidate);
    this.probation.push(candidate);
  }

  private victim(): number {
    return this.probation.oldest || this.protectedQueue.oldest;
  }

  private evict(entry: number): void {
    this.remove(entry);
    this.directory.evict(entry);
  }
}

export const wTinyLfu: EvictionDeclaration<Options<typeof keys>> = {
  name: 'w-tinylfu',
  title: 'W-TinyLFU',
  description:
    'A small LRU window, and a segmented LRU that admits only what a sketch finds more popular than its victim.',
  options: options(keys),
  create: (settings, { directory }) => new WindowTinyLfu(directory, settings),
};
