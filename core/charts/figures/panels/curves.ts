// Panels of what happens within a run: over time, or over the distribution of latency.
import { mean } from '../../../engine/statistics';
import type { Run } from '../../../experiments/result';
import { estimate } from '../estimate';
import type { Axis, Panel, Point } from '../model';
import type { Subject } from './subject';

export const TIME: Axis = { title: 'Time', kind: 'time', isClock: true };

/** The mean of the repeats that were sampled at the same times as the first. */
function overTime(runs: Run[], metric: string): Point[] {
  const all = runs.flatMap(({ result }) => (result?.series[metric] ? [result.series] : []));
  const { time = [] } = all.at(0) ?? {};
  const alike = all.filter((each) => each.time.length === time.length && each.time[0] === time[0]);
  return time.map((x, i) => ({ x, ...estimate(alike.map((each) => each[metric][i])) }));
}

export function timePanel(subject: Subject): Panel {
  const series = subject.series((runs, metric, marks) => ({
    points: overTime(runs, metric),
    marks: marks.flatMap(({ y, during, bound }) => (during ? [{ x: mean(during), y, bound }] : [])),
  }));
  const type = subject.isStacked ? 'areas' : subject.report.chart.type === 'scatter' ? 'scatter' : 'curve';
  return { type, x: TIME, y: subject.yAxis, series };
}

export function samplesPanel(subject: Subject): Panel {
  const series = subject.series(([{ result }]) => {
    const { time = [], latency = [] } = result?.samples ?? {};
    return { points: time.map((x, i) => ({ x, y: latency[i] })) };
  });
  return {
    type: 'scatter',
    x: TIME,
    y: { ...subject.yAxis, isLog: subject.report.chart.logY ?? true },
    series,
  };
}

/** Each share's latency is the mean over the repeats. */
export function distributionPanel(subject: Subject): Panel {
  const { type, logX, logY } = subject.report.chart;
  const isTail = type === 'tail';
  const series = subject.series((runs) => {
    const all = runs.flatMap(({ result }) => result?.latencyCdf ?? []);
    const points = (all.at(0)?.share ?? []).map((share, i) => ({
      x: mean(all.map(({ latency }) => latency[i])),
      y: isTail ? Number((1 - share).toPrecision(6)) : share,
    }));
    return { points: isTail ? points.filter(({ y }) => y > 0) : points };
  });
  return {
    type: 'curve',
    x: { title: 'Latency', kind: 'time', isLog: logX ?? isTail },
    y: {
      title: isTail ? 'Requests that are slower' : 'Requests done',
      kind: 'share',
      isLog: isTail && logY !== false,
    },
    series,
  };
}
