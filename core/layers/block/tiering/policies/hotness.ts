import type { TieringDeclaration } from './policy';

export const hotness: TieringDeclaration = {
  name: 'hotness',
  description: 'Classic tiering: keeps the hottest segments on the fast tier, however busy it is.',
  intervalNs: 200e6,
  create: () => ({ offloadRatio: 0, decide: (planner) => void planner?.promote() }),
};
