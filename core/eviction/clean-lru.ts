// LRU as in Open CAS (OCF's src/ocf_lru.c): clean and dirty data have a list each, and victims come from the clean one.
// With nothing clean, Open CAS passes requests by while it cleans the oldest dirty lines. Here the oldest is evicted.
import { options } from '../schema/structures';
import type { Directory } from './directory';
import { EntryList } from './entry-list';
import type { EvictionDeclaration, EvictionPolicy } from './policy';

class CleanLru implements EvictionPolicy {
  private readonly clean: EntryList;
  private readonly dirty: EntryList;

  constructor(private readonly directory: Directory) {
    this.clean = new EntryList(directory, 0);
    this.dirty = new EntryList(directory, 1);
  }

  hit(entry: number): void {
    this.listOf(entry).refresh(entry);
  }

  admit(entry: number, weight: number): void {
    const { directory, clean, dirty } = this;
    while (!directory.fits(weight)) directory.evict((clean.isEmpty ? dirty : clean).shift());
    directory.insert(entry, weight);
    clean.push(entry);
  }

  remove(entry: number): void {
    this.listOf(entry).remove(entry);
  }

  dirtyChanged(entry: number, isDirty: boolean): void {
    this.remove(entry);
    (isDirty ? this.dirty : this.clean).push(entry);
  }

  private listOf(entry: number): EntryList {
    return this.dirty.holds(entry) ? this.dirty : this.clean;
  }
}

export const cleanLru: EvictionDeclaration = {
  name: 'clean-lru',
  title: 'Clean LRU',
  description: 'LRU that evicts dirty data only when nothing is clean, as in Open CAS.',
  options: options({}),
  create: (_, { directory }) => new CleanLru(directory),
};
