import { NumberStack } from '../../../engine/arrays';
import { hashKey } from '../../../engine/key-table';
import { Links, List, NONE } from '../../shared/lists';
import { PageIndex } from '../../shared/page-index';
import { Guard, type Hold, type ScriptPlanner } from '../../shared/script/planner';
import type { Chunks, KeyedFile } from './chunks';
import type { IndexCosts } from './options';
import type { Placement } from './placement';

/** Parts of files share 65,536 locks. */
const LOCK_SHIFT = 16;

/** The alternative of §5.2: a chunk can be anywhere. A hash table and a radix tree differ only in their costs. */
export class LruIndex implements Placement {
  private readonly places = new PageIndex();
  private readonly links = new Links();
  private readonly byLastUse = new List();
  private readonly free = new NumberStack();
  private used = 0;

  constructor(
    private readonly chunks: Chunks,
    private readonly plan: ScriptPlanner,
    private readonly capacity: number,
    private readonly costs: IndexCosts,
  ) {}

  find(file: KeyedFile, index: number): number {
    return this.places.find(file.number, index);
  }

  access(file: KeyedFile, index: number): number {
    const chunk = this.find(file, index);
    if (chunk === NONE) return NONE;
    this.links.remove(this.byLastUse, chunk);
    this.links.push(this.byLastUse, chunk);
    this.plan.computeAlone(this.costs.touchNs);
    return chunk;
  }

  victim(): number {
    return this.free.length === 0 && this.used === this.capacity ? this.byLastUse.first : NONE;
  }

  take(file: KeyedFile, index: number): number {
    const chunk = this.free.length > 0 ? this.free.pop() | 0 : this.used++;
    this.chunks.add(chunk, chunk);
    const older = this.find(file, index);
    if (older !== NONE) this.forget(older);
    this.places.put(chunk, file.number, index);
    this.links.push(this.byLastUse, chunk);
    this.plan.computeAlone(this.costs.insertNs);
    return chunk;
  }

  partner(): number {
    return NONE;
  }

  vacate(chunk: number): void {
    const { chunks } = this;
    if (this.find(chunks.ownerOf(chunk), chunks.indexOf(chunk)) === chunk) this.forget(chunk);
    this.free.push(chunk);
    this.plan.computeAlone(this.costs.deleteNs);
  }

  lock(chunk: number, hold: Hold): void {
    const { chunks } = this;
    this.plan.lock(Guard.Frame, chunk, hold);
    this.plan.lock(
      Guard.Key,
      hashKey(chunks.indexOf(chunk) | 0, 0, chunks.ownerOf(chunk).number) >>> LOCK_SHIFT,
      hold,
    );
  }

  private forget(chunk: number): void {
    this.places.remove(chunk);
    this.links.remove(this.byLastUse, chunk);
  }
}
