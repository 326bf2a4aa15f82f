import { KeyTable } from '../../../engine/key-table';
import { NONE } from '../../shared/lists';
import { Guard, type Hold, type ScriptPlanner } from '../../shared/script/planner';
import type { Chunks, KeyedFile } from './chunks';
import { TagFlag } from './layout';
import type { Placement } from './placement';

/** A chunk can only be in slot (key + index) mod slots (§4.2). Chunks 2n and 2n + 1 make the nth slot to be used. */
export class StaticSlots implements Placement {
  private readonly used = new KeyTable();

  constructor(
    private readonly chunks: Chunks,
    private readonly plan: ScriptPlanner,
    private readonly slots: number,
  ) {}

  find(file: KeyedFile, index: number): number {
    const left = 2 * this.used.find(this.slotOf(file, index), 0, 0);
    if (left < 0) return NONE;
    return this.holds(left, file, index) ? left : this.holds(left + 1, file, index) ? left + 1 : NONE;
  }

  access(file: KeyedFile, index: number): number {
    return this.find(file, index);
  }

  victim(file: KeyedFile, index: number, current: number): number {
    if (current !== NONE) return this.partner(current);
    const left = this.leftOf(file, index);
    if (!this.isValid(left) || !this.isValid(left + 1)) return NONE;
    return this.chunks.flags[left] & TagFlag.New ? left + 1 : left;
  }

  take(file: KeyedFile, index: number): number {
    const left = this.leftOf(file, index);
    return this.isValid(left) ? left + 1 : left;
  }

  partner(chunk: number): number {
    return this.isValid(chunk ^ 1) ? chunk ^ 1 : NONE;
  }

  vacate(): void {}

  lock(chunk: number, hold: Hold): void {
    this.plan.lock(Guard.Frame, chunk >> 1, hold);
  }

  private slotOf({ key }: KeyedFile, index: number): number {
    const unwrapped = key + index;
    return (unwrapped < this.slots ? unwrapped : unwrapped % this.slots) | 0;
  }

  /** A slot's chunks lie half of PM apart, so that a file's own are neighbours and spread over all DIMMs. */
  private leftOf(file: KeyedFile, index: number): number {
    const slot = this.slotOf(file, index);
    const { size } = this.used;
    const left = 2 * this.used.add(slot, 0, 0);
    if (this.used.size > size) {
      this.chunks.add(left, slot);
      this.chunks.add(left + 1, slot + this.slots);
    }
    return left;
  }

  private isValid(chunk: number): boolean {
    return (this.chunks.flags[chunk] & TagFlag.Valid) !== 0;
  }

  private holds(chunk: number, file: KeyedFile, index: number): boolean {
    return this.isValid(chunk) && this.chunks.ownerOf(chunk) === file && this.chunks.indexOf(chunk) === index;
  }
}
