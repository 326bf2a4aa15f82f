// A search along a swept setting: the sweep's own panel, with the bound and the answer marked.
import type { Search } from '../../../notebook/resolve/search';
import type { IndexedFactor } from '../factors';
import type { Panel, Series } from '../model';
import { isWide } from './frontier';
import { Subject } from './subject';
import { sweepPanel } from './sweep';

function withAnswer(subject: Subject, along: IndexedFactor, all: Series[]): Series[] {
  const { report, measure, runs, factors } = subject;
  const best = runs.filter(({ search }) => search?.standing === 'best');
  // A hierarchy without the layer is drawn at every value, and none of them is the answer.
  if (best.length === 0 || report.search?.goal.setting?.absentFrom.includes(best[0].choices[0])) return all;
  const callout = along.settings[best[0].choices[along.index]].title;
  const own = sweepPanel(new Subject(report, measure, best, factors), along).series;
  return all.map((series) => {
    const x = own.find(({ label }) => label === series.label)?.points.at(0)?.x;
    return {
      ...series,
      points: series.points.map((point) => (point.x === x ? { ...point, callout } : point)),
    };
  });
}

export function answerPanel(subject: Subject, along: IndexedFactor, { constraints }: Search): Panel {
  const panel = sweepPanel(subject, along);
  // A heat map has no place for either, and a baseline has the rule.
  if (panel.type === 'heatmap' || panel.rule !== undefined) return panel;
  const names = subject.measure.metrics.map(({ name }) => name);
  const rule = constraints.find(({ metric }) => names.includes(metric))?.bound;
  const values = panel.series.flatMap(({ points }) => points.map(({ y }) => y));
  const isLog =
    panel.y.isLog ?? (panel.type === 'line' && isWide([...values, ...(rule === undefined ? [] : [rule])]));
  return { ...panel, y: { ...panel.y, isLog }, rule, series: withAnswer(subject, along, panel.series) };
}
