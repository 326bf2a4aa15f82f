import { EntryCell, Entry, type Directory } from './directory';

/** A queue of entries, linked through their cells. An entry is on one list for each set of links. */
export class EntryList {
  newest: number = Entry.None;
  oldest: number = Entry.None;
  weight = 0;
  private readonly entryShift: number;

  /** Members get `tag`. `links` is laid out as the directory's cells are, and by default is those. */
  constructor(
    private readonly directory: Directory,
    private readonly tag = 0,
    private readonly links: { cells: Int32Array } = directory,
  ) {
    this.entryShift = directory.entryShift;
  }

  get isEmpty(): boolean {
    return this.oldest === Entry.None;
  }

  /** Whether an entry that is on some list is on this one. */
  holds(entry: number): boolean {
    return this.directory.tag(entry) === this.tag;
  }

  newerThan(entry: number): number {
    return this.links.cells[(entry << this.entryShift) + EntryCell.Newer];
  }

  olderThan(entry: number): number {
    return this.links.cells[(entry << this.entryShift) + EntryCell.Older];
  }

  /** Adds the entry as the newest. */
  push(entry: number): void {
    this.linkLast(entry);
    this.join(entry);
  }

  /** Adds the entry just newer than `older`, or as the oldest if that is `Entry.None`. */
  insertAfter(entry: number, older: number): void {
    this.linkAfter(entry, older);
    this.join(entry);
  }

  remove(entry: number): void {
    this.unlink(entry);
    this.weight -= this.directory.weight(entry);
  }

  /** Removes the oldest entry and returns it. */
  shift(): number {
    const entry = this.oldest;
    this.remove(entry);
    return entry;
  }

  /** Makes a member the newest. */
  refresh(entry: number): void {
    if (entry === this.newest) return;
    this.unlink(entry);
    this.linkLast(entry);
  }

  moveAfter(entry: number, older: number): void {
    this.unlink(entry);
    this.linkAfter(entry, older);
  }

  private join(entry: number): void {
    this.weight += this.directory.weight(entry);
    this.directory.setTag(entry, this.tag);
  }

  private linkLast(entry: number): void {
    const { cells } = this.links;
    const { newest } = this;
    cells[(entry << this.entryShift) + EntryCell.Newer] = Entry.None;
    cells[(entry << this.entryShift) + EntryCell.Older] = newest;
    if (newest === Entry.None) this.oldest = entry;
    else cells[(newest << this.entryShift) + EntryCell.Newer] = entry;
    this.newest = entry;
  }

  private linkAfter(entry: number, older: number): void {
    if (older === this.newest) return this.linkLast(entry);
    const { cells } = this.links;
    const newer = older === Entry.None ? this.oldest : this.newerThan(older);
    cells[(entry << this.entryShift) + EntryCell.Newer] = newer;
    cells[(entry << this.entryShift) + EntryCell.Older] = older;
    cells[(newer << this.entryShift) + EntryCell.Older] = entry;
    if (older === Entry.None) this.oldest = entry;
    else cells[(older << this.entryShift) + EntryCell.Newer] = entry;
  }

  private unlink(entry: number): void {
    const { cells } = this.links;
    const newer = cells[(entry << this.entryShift) + EntryCell.Newer];
    const older = cells[(entry << this.entryShift) + EntryCell.Older];
    if (newer === Entry.None) this.newest = older;
    else cells[(newer << this.entryShift) + EntryCell.Older] = older;
    if (older === Entry.None) this.oldest = newer;
    else cells[(older << this.entryShift) + EntryCell.Newer] = newer;
  }
}
