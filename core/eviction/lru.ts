import { options } from '../schema/structures';
import { Fifo } from './fifo';
import type { EvictionDeclaration } from './policy';

export class Lru extends Fifo {
  override hit(entry: number): void {
    this.queue.refresh(entry);
  }
}

export const lru: EvictionDeclaration = {
  name: 'lru',
  title: 'LRU',
  description: 'Evicts the least recently used.',
  options: options({}),
  create: (_, { directory }) => new Lru(directory),
};
