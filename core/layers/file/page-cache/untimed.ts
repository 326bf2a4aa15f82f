import { grown } from '../../../engine/arrays';
import type { Batch, UntimedLayer } from '../../../engine/batch';
import { Caching, Op } from '../../../engine/request';
import { parseWith } from '../../../schema/fields';
import { options } from '../../../schema/structures';
import { cacheKeys } from '../../block/cache/options';
import { UntimedCache } from '../../block/cache/untimed-cache';
import type { UntimedContext } from '../../shared/declaration';
import { PAGE_BYTES } from '../../shared/files';
import { Links, List } from '../../shared/lists';

/** A page cache for `mode: hits`: plain LRU with write-back, and no read-ahead. Direct requests go past it. */
class UntimedPages extends UntimedCache {
  /** By file: the entries that last held one of its pages. */
  private readonly lists = new Map<number, List>();
  private readonly links = new Links();
  /** By entry: the file on whose list it is, plus 1. */
  private listedUnder = new Int32Array(256);

  override access(batch: Batch, start: number, end: number): void {
    const { caching } = batch;
    for (let row = start, next; row < end; row = next) {
      const bits = batch.opAt(row) <= Op.Write ? caching[row] : Caching.Usual;
      for (next = row + 1; next < end && caching[next] === (bits & ~Caching.DropsFile);) next++;
      if (bits & Caching.DropsFile) this.dropFile(batch.file[row]);
      // Even with no rows, this passes on what the drop wrote back.
      super.access(batch, row, bits & Caching.Direct ? row : next);
      if (bits & Caching.Direct) this.below?.access(batch, row, next);
    }
  }

  protected override visit(
    low: number,
    high: number,
    file: number,
    op: Op,
    usedBytes: number,
    wholeBytes: number,
  ): void {
    if (op <= Op.Write) this.list(this.contents.directory.entryFor(low, high, file), file);
    super.visit(low, high, file, op, usedBytes, wholeBytes);
  }

  private list(entry: number, file: number): void {
    if (entry >= this.listedUnder.length) this.listedUnder = grown(this.listedUnder, entry);
    const earlier = this.listedUnder[entry] - 1;
    if (earlier === file) return;
    if (earlier >= 0) this.links.remove(this.listOf(earlier), entry);
    this.links.push(this.listOf(file), entry);
    this.listedUnder[entry] = file + 1;
  }

  private listOf(file: number): List {
    if (!this.lists.has(file)) this.lists.set(file, new List());
    return this.lists.get(file) as List;
  }

  private dropFile(file: number): void {
    const { contents } = this;
    for (const list = this.listOf(file); list.length > 0;) {
      const entry = this.links.shift(list);
      this.listedUnder[entry] = 0;
      if (!contents.directory.isResident(entry)) continue;
      const isDirty = contents.directory.isDirty(entry);
      contents.cleanings += +isDirty;
      this.evicted(entry, isDirty);
      contents.delete(entry);
    }
  }
}

export function untimedPages(
  pages: number,
  context: UntimedContext,
  below: UntimedLayer | null,
): UntimedLayer {
  return new UntimedPages(parseWith(options(cacheKeys), { size: `${pages * PAGE_BYTES}B` }), context, below);
}
