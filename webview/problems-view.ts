import type { ShownProblem } from '../core/charts/protocol';
import { element, messageOf, type OutputView } from './dom';

/** A cell's errors and warnings, each after its place. */
export class ProblemsView implements OutputView<ShownProblem[]> {
  readonly root = element('div', 'tierbook');

  show(problems: ShownProblem[]): void {
    const lines = problems.map(({ severity, where, message }) => {
      const line = messageOf(`tierbook-${severity}`, message);
      line.prepend(element('strong', '', `${where}: `), severity === 'warning' ? 'warning: ' : '');
      return line;
    });
    this.root.replaceChildren(element('div', '', ...lines));
  }
}
