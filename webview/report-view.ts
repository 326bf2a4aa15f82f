import { shownRuns } from '../core/charts/figures/factors';
import { figureOf } from '../core/charts/figures/figure';
import { offeredMetrics, titleOfMetric } from '../core/charts/figures/metrics';
import type { View } from '../core/charts/figures/view';
import { EXPORT_FORMATS, type RendererMessage, type Shown } from '../core/charts/protocol';
import { historiesOf } from '../core/charts/text/crashes';
import { remarksOf } from '../core/charts/text/remarks';
import { tableOf } from '../core/charts/text/report-table';
import { type Report, resultsOf } from '../core/experiments/result';
import { causeOf } from '../core/schema/input-error';
import { plural } from '../core/schema/units';
import { copyPicture } from './clipboard';
import { element, messageOf, type OutputView } from './dom';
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

function historyViews(report: Report): HTMLElement[] {
  return historiesOf(report).map(({ title, table }, index) => {
    const details = element('details', '', element('summary', '', title), new TableView(table).root);
    details.open = index === 0;
    return details;
  });
}

/** One experiment's output: its controls, chart, remarks and table. */
export class ReportView implements OutputView<Report> {
  private readonly title = element('strong');
  private readonly status = element('span', 'tierbook-status');
  private readonly progress = element('progress');
  private readonly picker = element('span', 'tierbook-picker');
  private readonly figure = new FigureView();
  private readonly exports = element('div', 'tierbook-exports');
  private readonly remarks = element('div');
  private readonly summary = element('summary');
  private readonly table = new TableView();
  private readonly details = element('details', '', this.summary, this.table.root);
  private readonly histories = element('div');
  readonly root = element(
    'div',
    'tierbook',
    element('div', 'tierbook-header', this.title, this.progress, this.status, this.picker),
    this.figure.root,
    this.exports,
    this.remarks,
    this.details,
    this.histories,
  );
  private report: Report | undefined;
  private offered = '';
  private metrics: View['metrics'];

  /** Without `send` there is no extension to save files, and so no export. */
  constructor(send?: (message: RendererMessage) => void) {
    this.status.role = 'status';
    this.exports.append(button('Copy chart', 'Copy the chart as a picture', () => this.copy()));
    if (!send) return;
    const shown = (): Shown => ({
      name: this.report?.name ?? '',
      stamp: this.root.dataset.stamp,
      view: { ...this.figure.view, metrics: this.metrics },
    });
    this.exports.append(
      button('Copy data', 'Copy the data, to paste into a spreadsheet', () =>
        send({ type: 'copyData', ...shown() }),
      ),
      ...EXPORT_FORMATS.map((format) =>
        button(format.toUpperCase(), `Export as ${format.toUpperCase()}`, () =>
          send({ type: 'export', format, ...shown() }),
        ),
      ),
      button('Size…', 'Choose the width and resolution of exported pictures', () =>
        send({ type: 'chooseSize' }),
      ),
    );
  }

  show(report: Report): void {
    const { status } = report;
    const table = tableOf(report);
    const { length } = table.rows;
    if (this.report === undefined) this.details.open = length <= MAX_UNFOLDED_ROWS && !report.chart.from;
    this.report = report;
    this.title.textContent = report.chart.title ?? report.name;
    this.status.textContent = statusOf(report);
    this.progress.hidden = status !== 'running';
    this.progress.value = report.progress;
    const isBare = status !== 'running' && resultsOf(report).length === 0;
    this.picker.hidden = this.exports.hidden = this.figure.root.hidden = this.details.hidden = isBare;
    this.offerMetrics(report);
    this.figure.show(figureOf(report, this.metrics));
    this.remarks.replaceChildren(
      ...remarksOf(report).map(({ severity, text }) => messageOf(`tierbook-${severity}`, text)),
    );
    this.summary.textContent =
      report.mode === 'profile'
        ? 'Summary'
        : `Table of ${plural(shownRuns(report).length, 'run')}${length > MAX_ROWS ? ` (the first ${MAX_ROWS} rows; CSV has them all)` : ''}`;
    this.table.show(table);
    this.histories.replaceChildren(...historyViews(report));
  }

  redraw(): void {
    this.figure.draw();
  }

  dispose(): void {
    this.figure.dispose();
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
        this.figure.show(figureOf(this.report as Report, this.metrics));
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
