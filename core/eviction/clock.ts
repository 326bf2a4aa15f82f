// Corbató's Clock, as a queue whose referenced entries go round again. The bit is clear on insertion.
import { options } from '../schema/structures';
import { Fifo } from './fifo';
import type { EvictionDeclaration } from './policy';

class Clock extends Fifo {
  override hit(entry: number): void {
    this.directory.setCounter(entry, 1);
  }

  protected override victim(): number {
    const { directory, queue } = this;
    while (directory.counter(queue.oldest) > 0) {
      directory.setCounter(queue.oldest, 0);
      queue.refresh(queue.oldest);
    }
    return queue.oldest;
  }
}

export const clock: EvictionDeclaration = {
  name: 'clock',
  title: 'CLOCK',
  description: 'FIFO with a second chance for whatever was used since it came in.',
  options: options({}),
  create: (_, { directory }) => new Clock(directory),
};
