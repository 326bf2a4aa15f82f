// What to draw for a report, in plain data and base units.
import { type Report, resultsOf } from '../../experiments/result';
import { limitAt, type PanelMetrics } from '../../notebook/resolve/chart';
import { MARK_NAMES } from '../../notebook/resolve/chart-look';
import { allFactors, type Group, groupsOf, type IndexedFactor, shownRuns, varyingFactors } from './factors';
import { defaultMetrics, gridNames, longestQuantity, type Measure, measuresOf, xOf } from './metrics';
import { limitOn } from './limits';
import { styled } from './looks';
import type { Figure, Panel, Series } from './model';
import { lookUp } from './names';
import { answerPanel } from './panels/answer';
import { distributionPanel, samplesPanel, timePanel } from './panels/curves';
import { frontierPanel } from './panels/frontier';
import { gridPanel } from './panels/grid';
import { profilePanels } from './panels/profile';
import { Subject } from './panels/subject';
import { metricPanel, sweepPanel } from './panels/sweep';

interface Arrangement {
  x: string;
  along?: IndexedFactor;
  measures: Measure[];
  facets: Group[];
  rest: IndexedFactor[];
}

/** More series than this, of several metrics, are split into small multiples. */
const MAX_MIXED_SERIES = 6;
export const MAX_FACETS = 24;

function panelOf(subject: Subject, x: string, along: IndexedFactor | undefined): Panel {
  const { name } = subject.measure.metrics[0];
  if (x === 'latency') return distributionPanel(subject);
  if (name === 'latency') return samplesPanel(subject);
  if (gridNames(subject.report).includes(name)) return gridPanel(subject);
  if (x === 'time') return timePanel(subject);
  const { search } = subject.report;
  if (along?.path === x) return search ? answerPanel(subject, along, search) : sweepPanel(subject, along);
  return search ? frontierPanel(subject, x, search) : metricPanel(subject, x, along);
}

/** The factors to make small multiples of: those asked for, and any that one panel could not tell apart. */
function facetsOf(report: Report, measures: Measure[], others: IndexedFactor[]): IndexedFactor[] {
  const { facet, type } = report.chart;
  const width = Math.max(...measures.map(({ metrics }) => metrics.length));
  const isStacked = measures.some((measure) => Subject.stacks(type, measure)) && width > 1;
  if (facet)
    return isStacked && !facet.includes('none') ? others : others.filter(({ path }) => facet.includes(path));
  const groups = groupsOf(shownRuns(report), others).length;
  const isCrowded = width > 1 && (xOf(report) === 'time' || width * groups > MAX_MIXED_SERIES);
  const isDense = measures.some(({ metrics }) => metrics[0].name === 'latency');
  return (isStacked || isCrowded || isDense) && groups <= MAX_FACETS ? others : [];
}

/** What goes along the x axis, what makes the small multiples, and what is left to make the series. */
function arrange(report: Report, metrics: PanelMetrics[]): Arrangement {
  const x = xOf(report);
  const isCurve = x === 'time' || x === 'latency';
  const along =
    allFactors(report).find(({ path }) => path === x) ?? (isCurve ? undefined : longestQuantity(report));
  const measures = measuresOf(report, x === 'latency' ? ['latencyMean'] : metrics);
  const grids = gridNames(report);
  const hasGrid = measures.some((measure) => grids.includes(measure.metrics[0].name));
  const others = varyingFactors(report).filter(({ index }) => hasGrid || index !== along?.index);
  const split = hasGrid ? others : facetsOf(report, measures, others);
  const rest = others.filter((factor) => !split.includes(factor));
  return { x, along, measures, facets: groupsOf(shownRuns(report), split), rest };
}

export function omittedFacets(report: Report): number {
  return Math.max(0, arrange(report, defaultMetrics(report)).facets.length - MAX_FACETS);
}

/** A series that stands for no setting or metric, as those of a search, is named by its label. */
function relabelled(series: Series, { chart }: Report): Series {
  if (series.names) return series;
  return { ...series, names: [series.label], label: lookUp(chart.labels, [series.label]) ?? series.label };
}

export function figureOf(report: Report, metrics: PanelMetrics[] = defaultMetrics(report)): Figure {
  const { chart } = report;
  const { title = report.name, xLabel, xMin, xMax, yLabel, yMin, yMax } = chart;
  if (report.mode === 'profile') {
    const panels = resultsOf(report).flatMap(({ profile }) => (profile ? profilePanels(profile) : []));
    return { title, isGrid: true, depth: 1, panels: styled(panels, (index) => index, chart) };
  }
  const { x, along, measures, facets, rest } = arrange(report, metrics);
  // What the chart says of its y axes is not meant for a metric that the reader picks.
  const isOwn = metrics.join() === defaultMetrics(report).join();
  const panels = facets.slice(0, MAX_FACETS).flatMap(({ label, runs }) =>
    measures.map((measure, row): Panel => {
      const panel = panelOf(new Subject(report, measure, runs, rest), x, along);
      const [min, max] = [yMin, yMax].map((limits) => limitOn(panel.y, limitAt(limits, row)));
      return {
        ...panel,
        series: panel.series.map((series) => relabelled(series, report)),
        x: {
          ...panel.x,
          title: xLabel ?? panel.x.title,
          min: limitOn(panel.x, xMin),
          max: limitOn(panel.x, xMax),
        },
        y: { ...panel.y, ...(isOwn && { title: yLabel?.[row] ?? panel.y.title, min, max }) },
        heading: (row === 0 && label) || undefined,
        hidesGrid: chart.grid === false,
        hidesValues: chart.values === false,
      };
    }),
  );
  const marks = Object.entries(chart.labels ?? {}).filter(([name]) => MARK_NAMES.includes(name));
  return {
    title,
    depth: measures.length,
    panels: styled(panels, (index) => index % measures.length, chart),
    legend: chart.legend,
    markLabels: Object.fromEntries(marks),
    widthInches: chart.width,
    heightInches: chart.height,
    fontPoints: chart.fontSize,
  };
}
