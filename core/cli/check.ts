import type { LoadOptions } from '../notebook/notebook';
import { plural } from '../schema/units';
import { insistOnNoErrors, readNotebook, warnIfEmpty } from './load';
import { print } from './output';

export function checkCommand(file: string, options: LoadOptions): void {
  const notebook = readNotebook(file, options);
  insistOnNoErrors(file, notebook.diagnostics);
  warnIfEmpty(file, notebook);
  const plans = notebook.definitions.flatMap(({ kind, plan }) =>
    kind === 'experiment' && plan ? [plan] : [],
  );
  const runs = plans.reduce((sum, plan) => sum + plan.runs.length, 0);
  print(`${file}: no errors; ${plural(plans.length, 'experiment')}, ${plural(runs, 'run')}\n`);
}
