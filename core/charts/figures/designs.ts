// A search's designs, as its sentence and its chart see them.
import type { Report, Run, Standing } from '../../experiments/result';
import { excessOver, readTarget } from '../../experiments/search';
import { type Constraint, type Search, signOfGoal } from '../../notebook/resolve/search';
import { allFactors, groupsOf } from './factors';

/** One point of the sweep. */
export interface Design {
  /** Its repeats. */
  runs: Run[];
  standing?: Standing;
  /** Lower is better by the goal. */
  cost: number;
  /** The constraints that it misses, and by how much it misses the worst. */
  missed: Constraint[];
  excess: number;
}

export function designsOf(report: Report, { goal, constraints }: Search): Design[] {
  return groupsOf(report.runs, allFactors(report)).map(({ runs }) => {
    const excesses = constraints.map((each) => excessOver(each, readTarget(each, runs, report)));
    return {
      runs,
      standing: runs[0].search?.standing,
      cost: readTarget(goal, runs, report) * signOfGoal(goal),
      missed: constraints.filter((_, i) => excesses[i] > 0),
      excess: Math.max(0, ...excesses),
    };
  });
}

/**
 * The one that misses by least, and of equals the best by the goal. One that is outside the bounds on settings was never
 * in question, unless all are.
 */
export function closestOf(designs: Design[]): Design | undefined {
  const isOutside = ({ missed }: Design): number => Number(missed.some(({ setting }) => setting));
  return designs
    .filter(({ standing }) => standing === 'infeasible')
    .sort((a, b) => isOutside(a) - isOutside(b) || a.excess - b.excess || a.cost - b.cost)
    .at(0);
}
