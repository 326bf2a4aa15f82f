import type { Random } from '../../engine/random';
import type { Declaration } from '../../schema/structures';

/** Chooses which item of a dataset is used next. */
export interface Pattern {
  /** A whole number below the item count. */
  next(client: number): number;
  /** Told how many items have been inserted, by a pattern that cares. It may then return those too. */
  grow?(inserted: number): void;
}

export interface PatternContext {
  /** How many items the dataset holds. */
  items: number;
  random: Random;
}

export interface PatternDeclaration<O = unknown> extends Declaration<O> {
  create(options: O, context: PatternContext): Pattern;
}
