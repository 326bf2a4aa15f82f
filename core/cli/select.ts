// Which of a notebook's definitions `run` runs.
import { isRunnable, mainDefinitions } from '../notebook/cells';
import { inOrder } from '../notebook/diagnostics';
import type { Notebook, Resolved } from '../notebook/notebook';
import { quote, unknown } from '../schema/suggest';
import { Exit, ExitStatus } from './exit';
import { insistOnNoErrors } from './load';

/**
 * The experiments and charts; if there are none, the profiles of devices and workloads. `--only` can name any of
 * these or a check, and then errors in what they do not use are no obstacle.
 */
export function select(file: string, notebook: Notebook, only: string[] | undefined): Resolved[] {
  const { definitions, diagnostics, fileDiagnostics } = notebook;
  if (only === undefined) {
    insistOnNoErrors(file, diagnostics);
    return mainDefinitions(notebook);
  }
  const runnable = definitions.filter(isRunnable);
  const experiments = runnable.filter(({ kind }) => kind === 'experiment');
  const chosen = only.map((name) => {
    const isNamed = (each: Resolved): boolean => each.name === name;
    const definition = experiments.find(isNamed) ?? runnable.find(isNamed);
    if (definition) return definition;
    insistOnNoErrors(file, diagnostics);
    const other = definitions.find(isNamed);
    const names = runnable.map((each) => each.name);
    const cause = other
      ? `the ${other.kind} ${quote(name)} does not run by itself; name an experiment that uses it`
      : unknown('name', name, names);
    throw new Exit(ExitStatus.BadInput, `${file}: --only: ${cause}`);
  });
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
  insistOnNoErrors(
    file,
    inOrder([...fileDiagnostics, ...warnings, ...chosen.flatMap(({ errors }) => errors)]),
  );
  return chosen.filter(({ plan }, index) => chosen.findIndex((other) => other.plan === plan) === index);
}
