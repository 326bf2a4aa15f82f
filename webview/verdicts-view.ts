import { verdictNotes, verdictSummary, verdictTable } from '../core/charts/text/verdicts';
import { hasFailed, type Verdict } from '../core/experiments/checks';
import { element, messageOf, type OutputView } from './dom';
import { TableView } from './table-view';

/** One line, which opens into the table. A failure opens it. */
export class VerdictsView implements OutputView<Verdict[]> {
  private readonly details = element('details');
  readonly root = element('div', 'tierbook tierbook-verdicts', this.details);

  show(verdicts: Verdict[]): void {
    const notes = verdictNotes(verdicts).map((note) => messageOf('tierbook-note', note));
    const summary = element('summary', '', verdictSummary(verdicts));
    this.details.replaceChildren(summary, new TableView(verdictTable(verdicts)).root, ...notes);
    this.details.open ||= verdicts.some(hasFailed);
  }
}
