import { type Report, resultsOf } from '../core/experiments/result';
import { countdown } from '../core/experiments/time-left';
import { logFailure } from './log';

const REDRAW_INTERVAL_MS = 250;
/** Preparing a large report may take at most this share of the host's time. */
const MAX_BUSY_SHARE = 0.05;

/** Does the costly part of showing a report at once, and returns what sends it. */
export type Prepare = (report: Report, timeLeft?: string) => () => Thenable<unknown>;

/** Shows a report as its runs finish: the first point at once, and then never so often that the editor lags. */
export class LiveReport {
  private readonly timeLeftAt = countdown();
  private timeLeft: string | undefined;
  private hasPoint = false;
  private timer: NodeJS.Timeout | undefined;
  private intervalMs = REDRAW_INTERVAL_MS;
  private sending: Promise<unknown> = Promise.resolve();

  constructor(private readonly prepare: Prepare) {}

  update(report: Report): void {
    this.timeLeft = this.timeLeftAt(report.progress);
    if (!this.hasPoint && resultsOf(report).length > 0) {
      this.hasPoint = true;
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.show(report));
    }
    this.timer ??= setTimeout(() => void this.show(report), this.intervalMs);
  }

  /** Sends the report now. */
  show(report: Report): Promise<unknown> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const startMs = performance.now();
    const send = this.prepare(report, report.status === 'running' ? this.timeLeft : undefined);
    this.intervalMs = Math.max(REDRAW_INTERVAL_MS, (performance.now() - startMs) / MAX_BUSY_SHARE);
    // The cell may have been deleted meanwhile, and then there is nowhere to show anything.
    this.sending = this.sending
      .then(send)
      .catch((error: unknown) => logFailure(`show ${report.name}`, error));
    return this.sending;
  }
}
