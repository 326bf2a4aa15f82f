import type { Pattern, PatternContext } from './pattern';

/** Draws ranks, from 0 for the most popular. */
export interface Ranks extends Pattern {
  /** The share of draws that are below a rank. */
  shareBelow(rank: number): number;
}

/**
 * The ranks of a skewed pattern. In a miniature each item stands for `scale` neighbouring ranks of the real
 * dataset, which keeps the share of requests that any share of the data gets. Shrinking the dataset would not.
 *
 * The first item would then get so many requests that they queued for it. So the hottest items, which every cache
 * holds anyway, share theirs out: a few keep their real popularity, and the others take the rest evenly.
 */
export function ranksIn(
  { items, random, merging }: PatternContext,
  create: (count: number) => Ranks,
): Pattern {
  if (merging === undefined) return create(items);
  const { scale } = merging;
  const ranks = create(items * scale);
  const hotItems = Math.min(merging.hotItems, Math.floor(items / 4));
  const hotShare = ranks.shareBelow(hotItems * scale);
  const evenShare = (kept: number): number => (hotShare - ranks.shareBelow(kept)) / (hotItems - kept);
  let kept = 0;
  while (kept < hotItems - 1 && ranks.shareBelow(kept + 1) - ranks.shareBelow(kept) > evenShare(kept)) kept++;
  return {
    next(client): number {
      const rank = ranks.next(client);
      if (rank >= hotItems * scale) return Math.floor(rank / scale);
      return rank < kept ? rank : kept + random.below(hotItems - kept);
    },
  };
}
