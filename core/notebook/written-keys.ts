import type { Shape } from '../schema/structures';
import type { MapNode } from './nodes';

/** Keys as the notebook has them, with their declarations. */
export interface Written {
  keys: MapNode;
  shape: Shape;
}

/** Leads from the parsed parts of a plan, which know no places, back to the keys that they were made from. */
export class WrittenKeys {
  private readonly sources = new WeakMap<object, Written>();

  /** Returns `parsed`. */
  track<T>(parsed: T, keys: MapNode, shape: Shape = {}): T {
    if (typeof parsed === 'object' && parsed !== null) this.sources.set(parsed, { keys, shape });
    return parsed;
  }

  of(parsed: unknown): Written | undefined {
    return this.sources.get(parsed as object);
  }
}
