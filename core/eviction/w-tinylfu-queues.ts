import { type Directory, Entry } from './directory';
import { FrequencySketch } from './frequency-sketch';
import type { EvictionPolicy } from './policy';
import { Queues } from './queues';

/** W-TinyLFU with a window of a fixed share. */
export class WindowTinyLfu extends Queues implements EvictionPolicy {
  protected readonly window = this.newQueue();
  protected readonly probation = this.newQueue();
  protected readonly protectedQueue = this.newQueue();
  protected windowLimit: number;
  protected protectedLimit: number;
  protected residents = 0;

  constructor(
    directory: Directory,
    shares: { window: number; protected: number },
    protected readonly sketch = new FrequencySketch(),
  ) {
    super(directory);
    this.windowLimit = directory.part(shares.window);
    this.protectedLimit = Math.floor((directory.capacity - this.windowLimit) * shares.protected);
  }

  hit(entry: number): void {
    const { probation, protectedQueue } = this;
    const queue = this.queueOf(entry);
    this.sketch.add(this.directory.hashOf(entry));
    if (queue !== probation) return queue.refresh(entry);
    probation.remove(entry);
    protectedQueue.push(entry);
    this.trimProtected();
  }

  admit(entry: number, weight: number): void {
    const { directory, window } = this;
    this.sketch.add(directory.hashOf(entry));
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

  protected trimProtected(): void {
    const { protectedQueue } = this;
    while (protectedQueue.weight > this.protectedLimit) this.probation.push(protectedQueue.shift());
  }

  protected beats(candidate: number, victim: number): boolean {
    return this.popularity(candidate) > this.popularity(victim);
  }

  protected popularity(entry: number): number {
    return this.sketch.estimate(this.directory.hashOf(entry));
  }

  /** A candidate from the window takes the place of victims only while it is more popular than they are. */
  private judge(candidate: number, incomingWeight: number): void {
    while (!this.directory.fits(incomingWeight)) {
      const victim = this.victim();
      const loses = victim === Entry.None || !this.beats(candidate, victim);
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
