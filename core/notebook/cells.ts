// What belongs under each cell, in the editor and in the HTML report.
import type { Notebook, Resolved } from './notebook';
import type { Plan } from './plan';
import type { HierarchySpec } from './resolve/hierarchy';

type Planned = Resolved & { plan: Plan };

const isPlanned = (each: Resolved): each is Planned => each.plan !== undefined;
const hasRuns = ({ kind }: Resolved): boolean => kind === 'experiment' || kind === 'chart';
export const isRunnable = ({ kind }: Resolved): boolean => kind !== 'hierarchy' && kind !== 'plugin';

export function cellsOf({
  cells,
  definitions,
}: Notebook): (Notebook['cells'][number] & { definitions: Resolved[] })[] {
  return cells.map((cell, index) => {
    const end = cells[index + 1]?.line ?? Infinity;
    return {
      ...cell,
      definitions: definitions.filter(({ place }) => place.line >= cell.line && place.line < end),
    };
  });
}

/** Among other kinds of definition, a device or a workload is only being set up, and is not drawn. */
export function chartedOf(own: Resolved[]): Planned[] {
  const isOneKind = own.every(({ kind }) => kind === own[0].kind);
  return own.filter(isPlanned).filter((each) => each.kind !== 'check' && (hasRuns(each) || isOneKind));
}

export const holdsOnlyChecks = (own: Resolved[]): boolean =>
  own.length > 0 && own.every(({ kind }) => kind === 'check');

/** The plans whose results a cell shows, as charts or as verdicts. */
export function plansOf(own: Resolved[]): Plan[] {
  const checks = own.filter(isPlanned).filter(({ kind }) => kind === 'check');
  return [...new Set([...chartedOf(own), ...checks].map(({ plan }) => plan))];
}

/** The same goes for a hierarchy beside an experiment. */
export function stacksOf(own: Resolved[]): { name: string; stack: HierarchySpec }[] {
  return own.some(hasRuns) ? [] : own.flatMap(({ name, stack }) => (stack ? [{ name, stack }] : []));
}

/** What running a whole notebook means: its experiments and charts, or if there are none, its profiles. */
export function mainDefinitions({ definitions }: Notebook): Resolved[] {
  return definitions.some(hasRuns) ? definitions.filter(hasRuns) : definitions.filter(isRunnable);
}

/** Those, and then the profiles that the editor shows besides. */
export function allCharted(notebook: Notebook): Planned[] {
  const inCells = cellsOf(notebook).flatMap(({ definitions }) => chartedOf(definitions));
  const main = mainDefinitions(notebook).filter(isPlanned);
  return [...new Set([...main, ...inCells])].filter(({ kind }) => kind !== 'check');
}
