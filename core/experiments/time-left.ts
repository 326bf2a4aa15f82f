// How long some work has yet to go, from the progress that it has been seen to make.
import { plural } from '../schema/units';

/** Before this the code is still being compiled. */
const LEAST_WATCHED_MS = 1500;
/** By what factor the pace may change between two stretches: for a first estimate, and for keeping one up. */
const AGREEMENT = { first: 1.5, later: 4 };
/** A sample is kept each time that the work has gone on for this much longer. */
const SAMPLE_GROWTH = 1.02;

interface Sample {
  ms: number;
  share: number;
}

const paceBetween = (from: Sample, to: Sample): number => (to.share - from.share) / (to.ms - from.ms);

/** It compares the middle third of the time so far with the last, and gives no figure while their paces disagree. */
export class TimeLeft {
  private readonly samples: Sample[] = [{ ms: 0, share: 0 }];
  private isSteady = false;

  /** Takes the time since the work began and the share that is done, and returns the seconds left. */
  update(ms: number, share: number): number | undefined {
    const { samples } = this;
    const now = { ms, share };
    const [first, second] = [ms / 3, (2 * ms) / 3].map(
      (edge) => samples.findLast((each) => each.ms <= edge) ?? samples[0],
    );
    if (ms > SAMPLE_GROWTH * samples[samples.length - 1].ms) samples.push(now);
    const paces = [paceBetween(first, second), paceBetween(second, now)];
    const [slower, faster] = [Math.min(...paces), Math.max(...paces)];
    const allowed = this.isSteady ? AGREEMENT.later : AGREEMENT.first;
    this.isSteady = ms >= LEAST_WATCHED_MS && share < 1 && slower > 0 && faster <= allowed * slower;
    return this.isSteady ? (1 - share) / paceBetween(first, now) / 1000 : undefined;
  }
}

/** To two digits, since it is no surer than that. */
export function inTime(seconds: number): string {
  const units = { day: 86_400, hour: 3600, minute: 60 };
  const [unit, length] = Object.entries(units).find(([, each]) => seconds >= 2 * each) ?? ['second', 1];
  return plural(Number((seconds / length).toPrecision(2)), unit);
}

/** In round steps, so that it does not flicker. */
export function describeTimeLeft(seconds: number): string {
  if (seconds < 5) return 'a few seconds left';
  const step = seconds < 120 ? 5 : seconds < 7200 ? 60 : 1;
  return `about ${inTime(step * Math.round(seconds / step))} left`;
}

/** A function that takes the share done so far, and says how long is left; nothing while that cannot be told. */
export function countdown(): (share: number) => string | undefined {
  const [startMs, timeLeft] = [performance.now(), new TimeLeft()];
  return (share) => {
    const seconds = timeLeft.update(performance.now() - startMs, share);
    return seconds === undefined ? undefined : describeTimeLeft(seconds);
  };
}
