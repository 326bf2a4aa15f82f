import { shownRuns } from '../core/charts/figures/factors';
import { figureOf } from '../core/charts/figures/figure';
import { offeredMetrics, titleOfMetric } from '../core/charts/figures/metrics';
import type { View } from '../core/charts/figures/view';
import type { RendererMessage, Shown, ShownReport } from '../core/charts/protocol';
import { historiesOf } from '../core/charts/text/crashes';
import { type Remark, remarksOf } from '../core/charts/text/remarks';
import { tableOf } from '../core/charts/text/report-table';
import { type Report, resultsOf } from '../core/experiments/result';
import { changesTable, comparedRemarks, overlaid } from '../core/explore/comparison';
import type { ExploreAnswer, ExploreRequest } from '../core/explore/protocol';
import { causeOf } from '../core/schema/input-error';
import { plural } from '../core/schema/units';
import { copyPicture } from './clipboard';
import { element, messageOf, type OutputView } from './dom';
import { ExploreView } from './explore-view';
import { exportBar } from './export-bar';
import { FigureView } from './figure-view';
import { MAX_ROWS, TableView } from './table-view';
import { button, dropdown } from './toolkit';

/** A longer table starts folded, so that it does not push the next cell out of sight. */
const MAX_UNFOLDED_ROWS = 10;

function statusOf({ status, runs }: Report): string {
  const done = runs.filter(({ result, failure }) => result ?? failure).length;
  if (status === 'finished') return '';
  return `${status === 'stopped' ? 'Stopped after ' : ''}${done} of ${plural(runs.length, 'run')}`;
}

const remarkView = ({ severity, text, isAnswer }: Remark): HTMLElement =>
  messageOf(isAnswer && severity === 'note' ? 'tierbook-answer' : `tierbook-${severity}`, text);

function historyViews(report: Report): HTMLElement[] {
  return historiesOf(report).map(({ title, table }, index) => {
    const details = element('details', '', element('summary', '', title), new TableView(table).root);
    details.open = index === 0;
    return details;
  });
}

/** One experiment's output: its controls, chart, remarks and table. While exploring, they are those of the comparison. */
export class ReportView implements OutputView<ShownReport> {
  private readonly title = element('strong');
  private readonly status = element('span', 'tierbook-status');
  private readonly timeLeft = element('span', 'tierbook-status');
  private readonly progress = element('progress');
  private readonly activity = element('div', 'tierbook-activity', this.progress, this.status, this.timeLeft);
  private readonly picker = element('span');
  private readonly opener = button('Explore', 'Try other settings against this result', () => this.toggle());
  private readonly answers = element('div');
  private readonly figure = new FigureView();
  private readonly exports: HTMLElement;
  private readonly remarks = element('div');
  private readonly summary = element('summary');
  private readonly table = new TableView();
  private readonly details = element('details', '', this.summary, this.table.root);
  private readonly changes = new TableView();
  private readonly histories = element('div');
  private readonly result: HTMLElement;
  private readonly explore: ExploreView;
  readonly root: HTMLElement;
  private report: ShownReport | undefined;
  private explored: ShownReport | undefined;
  private offered = '';
  private metrics: View['metrics'];

  /** Without `send` there is no extension, and so no export and no Explore. */
  constructor(
    outputId: string,
    private readonly send?: (message: RendererMessage | ExploreRequest) => void,
  ) {
    const identity = (): Omit<Shown, 'view'> => ({
      name: this.report?.name ?? '',
      stamp: this.root.dataset.stamp,
    });
    const shown = (): Shown => ({ ...identity(), view: { ...this.figure.view, metrics: this.metrics } });
    this.status.role = 'status';
    this.opener.setAttribute('aria-expanded', 'false');
    this.exports = exportBar(() => this.copy(), shown, send);
    this.explore = new ExploreView(
      (request) => send?.({ type: 'explore', outputId, ...identity(), ...request }),
      ({ report, timeLeft, isAwaited = false }) => {
        this.result.classList.toggle('tierbook-awaited', isAwaited && this.explored !== undefined);
        if (isAwaited) return;
        this.explored = report && { ...report, timeLeft };
        this.draw();
      },
    );
    const { figure, exports, changes, remarks, details, histories } = this;
    this.result = element(
      'div',
      'tierbook-result',
      this.answers,
      figure.root,
      exports,
      changes.root,
      remarks,
      details,
      histories,
    );
    const tools = element('span', 'tierbook-tools', this.picker, this.opener);
    this.root = element(
      'div',
      'tierbook',
      element('div', 'tierbook-header', this.title, this.activity, tools),
      element('div', 'tierbook-body', element('div', 'tierbook-columns', this.explore.root, this.result)),
    );
  }

  show(report: ShownReport): void {
    const table = tableOf(report);
    const { length } = table.rows;
    if (this.report === undefined) this.details.open = length <= MAX_UNFOLDED_ROWS && !report.chart.from;
    this.report = report;
    this.title.textContent = report.chart.title ?? report.name;
    this.summary.textContent =
      report.mode === 'profile'
        ? 'Summary'
        : `Table of ${plural(shownRuns(report).length, 'run')}${length > MAX_ROWS ? ` (the first ${MAX_ROWS} rows; CSV has them all)` : ''}`;
    this.table.show(table);
    this.offerMetrics(report);
    this.draw();
  }

  receive(answer: ExploreAnswer): void {
    this.explore.receive(answer);
  }

  setStale(isStale: boolean): void {
    this.explore.setStale(isStale);
  }

  redraw(): void {
    this.figure.draw();
  }

  dispose(): void {
    this.explore.dispose();
    this.figure.dispose();
  }

  private draw(): void {
    const { report, explored, metrics } = this;
    if (report === undefined) return;
    const latest = explored ?? report;
    this.status.textContent = statusOf(latest);
    this.timeLeft.textContent = latest.timeLeft ?? '';
    this.progress.hidden = latest.status !== 'running';
    // A run that is warming up, or measuring until it is precise, cannot tell how far it has come.
    if (latest.progress > 0 && latest.progress < 1) this.progress.value = latest.progress;
    else this.progress.removeAttribute('value');

    const isBare = resultsOf(report).length === 0;
    this.picker.hidden = this.figure.root.hidden = isBare;
    this.exports.hidden = this.details.hidden = isBare || explored !== undefined;
    this.opener.hidden = isBare || !this.send || !report.canExplore || report.status !== 'finished';
    this.changes.root.hidden = explored === undefined;
    if (explored) this.changes.show(changesTable(report, explored, metrics));
    if (!isBare) this.figure.show(figureOf(explored ? overlaid(report, explored) : report, metrics));
    const remarks = explored ? comparedRemarks(report, explored) : remarksOf(report);
    // Above the chart, a comparison's answers would push it about as they come and go.
    const answers = explored ? [] : remarks.filter(({ isAnswer }) => isAnswer);
    this.answers.replaceChildren(...answers.map(remarkView));
    this.remarks.replaceChildren(...remarks.filter((each) => !answers.includes(each)).map(remarkView));
    this.histories.replaceChildren(...historyViews(latest));
  }

  private toggle(): void {
    this.explore.toggle();
    const { isOpen } = this.explore;
    this.opener.textContent = isOpen ? 'Close Explore' : 'Explore';
    this.opener.setAttribute('aria-expanded', String(isOpen));
    this.root.classList.toggle('tierbook-exploring', isOpen);
    // In the header it could make that wrap, and move a slider that is being dragged.
    if (isOpen) this.result.prepend(this.activity);
    else this.title.after(this.activity);
  }

  private offerMetrics(report: Report): void {
    const offers = offeredMetrics(report);
    if (offers.join(';') === this.offered || offers.length === 1) return;
    this.offered = offers.join(';');
    const labels = offers.map((panels) =>
      panels
        .flat()
        .map((name) => titleOfMetric(name, report))
        .join(', '),
    );
    const selected = offers.findIndex((panels) => panels.join() === (this.metrics ?? offers[0]).join());
    this.picker.replaceChildren(
      dropdown('Metric', labels, selected, (index) => {
        this.metrics = offers[index];
        this.draw();
      }),
    );
  }

  private copy(): void {
    copyPicture(this.figure.visible).then(
      () => (this.status.textContent = 'Copied'),
      (error: unknown) => (this.status.textContent = `Could not copy: ${causeOf(error)}`),
    );
  }
}
