// Which colour, dash, marker and hatching each series gets, and the entries of the legend that say so.
import { groupBy } from '../../engine/arrays';
import type { ChartOptions } from '../../notebook/resolve/chart';
import { COLOURS, DASHES, MARKERS, type Styles } from '../../notebook/resolve/chart-look';
import { type Key, type Look, METRIC, type Panel, type Series, type Trait } from './model';
import { lookUp } from './names';

type Channel = keyof Look;

/** One thing that tells series apart, such as the eviction policy, and the channels that show it. */
interface Variable {
  heading: string;
  /** In the order of the legend. */
  values: Pick<Trait, 'title' | 'phrase' | 'names'>[];
  /** The phrase of a series' value. */
  phraseOf(series: Series): string | undefined;
  channels: Channel[];
}

/** How many values each channel can tell apart. Colours repeat, but then their markers differ. */
const CAPACITY: Record<Channel, number> = {
  colour: Infinity,
  dash: DASHES.length,
  marker: MARKERS.length - 1,
  hatch: 5,
};
const PLAIN: Look = { colour: 'black', dash: 0, marker: -1, hatch: 0 };

/** Besides colour. A stack has none, since its layers are read in order. */
const CHANNELS: Partial<Record<Panel['type'], Channel[]>> = {
  line: ['dash', 'marker'],
  curve: ['dash', 'marker'],
  scatter: ['marker'],
  bar: ['hatch'],
};

const stylesOf = (chart: ChartOptions, channel: Channel): Styles | undefined =>
  ({ colour: chart.colours, dash: chart.dashes, marker: chart.markers, hatch: undefined })[channel];

function named(chart: ChartOptions, channel: Channel, names: string[]): string | undefined {
  const styles = stylesOf(chart, channel);
  return Array.isArray(styles) ? undefined : lookUp(styles, names);
}

/** What each of some values gets in a channel. Those that the chart does not name take what is left, in turn. */
function dealt(chart: ChartOptions, channel: Channel, values: string[][]): Look[Channel][] {
  const styles = stylesOf(chart, channel);
  const words: readonly string[] = { colour: COLOURS, dash: DASHES, marker: MARKERS, hatch: [] }[channel];
  const own = values.map((names) => named(chart, channel, names));
  if (!Array.isArray(styles) && own.every((word) => word === undefined)) return [...values.keys()];
  const usable = words.filter((word) => word !== 'none');
  const free = usable.filter((word) => !own.includes(word));
  const pool = Array.isArray(styles) ? styles : free.length > 0 ? free : usable;
  let next = 0;
  return own
    .map((word) => word ?? pool[next++ % pool.length])
    .map((word) => (channel === 'colour' ? word : word === 'none' ? -1 : words.indexOf(word)));
}

/** The variable made of some of the series' traits. */
function variableOf(all: Series[], picks: string[]): Variable {
  const traitsOf = ({ traits = [] }: Series): Trait[] => traits.filter(({ of }) => picks.includes(of));
  const phrased = (traits: Trait[]): string => traits.map(({ phrase }) => phrase).join(', ');
  const distinct = [
    ...groupBy(
      all.map(traitsOf).filter(({ length }) => length > 0),
      phrased,
    ).values(),
  ].map(([traits]) => traits);
  const isOne = picks.length === 1;
  if (isOne && picks[0] !== METRIC) distinct.sort(([a], [b]) => a.rank - b.rank);
  return {
    heading: isOne ? distinct[0][0].heading : '',
    values: distinct.map((traits) => ({
      title: isOne ? traits[0].title : phrased(traits),
      phrase: phrased(traits),
      names: traits.flatMap(({ names }) => names),
    })),
    phraseOf: (series) => phrased(traitsOf(series)),
    channels: [],
  };
}

/**
 * Where series are the combinations of two or three things: colour for the one with the most values, with a marker to match for a
 * print in grey, and dashes or hatching for the next. A thing whose values the chart gives colours or dashes keeps those.
 */
function crossed(all: Series[], type: Panel['type'], chart: ChartOptions): Variable[] | undefined {
  const channels = CHANNELS[type] ?? [];
  const has = (pick: string): boolean => all.every(({ traits = [] }) => traits.some(({ of }) => of === pick));
  const picks = [...new Set(all.flatMap(({ traits = [] }) => traits.map(({ of }) => of)))];
  if (channels.length === 0 || picks.length < 2 || !picks.every((pick) => pick === METRIC || has(pick)))
    return undefined;
  const isNamed = ({ values }: Variable, channel: Channel): boolean =>
    values.some(({ names }) => named(chart, channel, names) !== undefined);
  const claim = (pick: string): number => {
    const variable = variableOf(all, [pick]);
    if (isNamed(variable, 'colour')) return Infinity;
    const isOthers =
      isNamed(variable, 'dash') || (pick === METRIC && (!has(pick) || variable.values.length < 4));
    const { length } = variable.values;
    // Of two with as many values, names have more use for colours than numbers, which dashes can put in order.
    const areNames = length > 2 && variable.values.every(({ title, phrase }) => title === phrase);
    return isOthers ? 0 : length + (areNames ? 0.5 : 0);
  };
  const [first, ...rest] = picks.toSorted((a, b) => claim(b) - claim(a) || 0);
  const variables = [[first], ...(rest.length > channels.length ? [rest] : rest.map((pick) => [pick]))].map(
    (own) => variableOf(all, own),
  );
  variables[0].channels.push('colour');
  for (const channel of channels) variables.find((each) => isNamed(each, channel))?.channels.push(channel);
  for (const channel of channels.filter(
    (each) => !variables.some((variable) => variable.channels.includes(each)),
  ))
    (variables.find((each) => each.channels.length === 0) ?? variables[0]).channels.push(channel);
  const isClear = ({ values, channels: own }: Variable): boolean =>
    own.some((each) => values.length <= CAPACITY[each]);
  const isCrossed =
    new Set(all.map(({ label }) => label)).size > Math.max(...variables.map(({ values }) => values.length));
  return isCrossed && variables.every(isClear) ? variables : undefined;
}

const namesOf = ({ traits = [], names, label }: Series): string[] => [
  ...traits.flatMap((trait) => trait.names),
  ...(names ?? [label]),
];

/** Each label has a look of its own. Numbers of one setting stand under its title, rather than each repeat it. */
function flat(all: Series[]): Variable {
  const distinct = [...groupBy(all, ({ label }) => label).values()].map(([series]) => series);
  const traits = distinct.flatMap((series) => (series.traits?.length === 1 ? series.traits : []));
  const isHeaded =
    traits.length === distinct.length &&
    traits.every(({ of }) => of === traits[0].of) &&
    traits.some(({ title, phrase }) => title !== phrase);
  return {
    heading: isHeaded ? traits[0].heading : '',
    values: distinct.map((series, i) => ({
      title: isHeaded ? traits[i].title : series.label,
      phrase: series.label,
      names: namesOf(series),
    })),
    phraseOf: ({ label }) => label,
    channels: ['colour', 'dash', 'marker', 'hatch'],
  };
}

/** For each variable, by the phrase of each of its values: the entry of the legend, and what it adds to a series' look. */
function keysOf(
  variables: Variable[],
  chart: ChartOptions,
  plain: Look,
): Map<string | undefined, [Key, Partial<Look>]>[] {
  let rank = 0;
  return variables.map(({ heading, values, channels }, index) => {
    const columns = channels.map((channel) =>
      dealt(
        chart,
        channel,
        values.map(({ names }) => names),
      ),
    );
    return new Map(
      values.map(({ title, phrase }, i) => {
        const own: Partial<Look> = Object.fromEntries(channels.map((channel, j) => [channel, columns[j][i]]));
        const id = variables.length > 1 ? `${index}:${phrase}` : phrase;
        return [phrase, [{ id, heading, label: title, look: { ...plain, ...own }, rank: rank++ }, own]];
      }),
    );
  });
}

/** A lone series' bars take the colours that the chart gives their categories, and the rest stay alike; or a list of colours in turn. */
function withBarColours(series: Series, { type, x }: Panel, chart: ChartOptions): Series {
  const { categoryNames = [] } = x;
  const isListed = Array.isArray(chart.colours);
  if (type !== 'bar' || !(isListed || categoryNames.some((names) => named(chart, 'colour', names))))
    return series;
  const inTurn = dealt(chart, 'colour', categoryNames);
  const own = categoryNames.map((names) => named(chart, 'colour', names));
  const colours = isListed ? inTurn : own.map((colour) => colour ?? inTurn[own.indexOf(undefined)]);
  return {
    ...series,
    points: series.points.map((point) => ({ ...point, colour: String(colours[point.x]) })),
  };
}

/** Gives a label one look in every panel. `rowOf` is equal for panels that show the same measure. */
export function styled(panels: Panel[], rowOf: (index: number) => number, chart: ChartOptions): Panel[] {
  const seriesOf = (own: Panel[]): Series[] =>
    own.flatMap(({ type, series }) => (type === 'heatmap' ? [] : series));
  const isAlone = panels.map(
    (_, i) =>
      new Set(seriesOf(panels.filter((_, j) => rowOf(j) === rowOf(i))).map(({ label }) => label)).size < 2,
  );
  const listedPanels = panels.filter((_, i) => !isAlone[i]);
  const listed = seriesOf(listedPanels);
  const type = listedPanels.at(0)?.type ?? 'line';
  // Points over time are drawn as dots, which have only their colour.
  const areDots = type === 'scatter' && listedPanels[0].x.isClock;
  const variables = (areDots ? undefined : crossed(listed, type, chart)) ?? [flat(listed)];
  const keys = keysOf(variables, chart, { ...PLAIN, colour: type === 'bar' ? 'grey' : PLAIN.colour });

  const ownLook = (series: Series): Look => {
    const same = keys[0].get(series.label) ?? keys[0].get(series.owner);
    const values = [...variables[0].values.map(({ names }) => names), namesOf(series)];
    const [colour, marker] = (['colour', 'marker'] as const).map((channel) =>
      dealt(chart, channel, values).at(-1),
    );
    const [dash] = dealt(chart, 'dash', [namesOf(series)]);
    return { ...PLAIN, colour, marker, ...same?.[1], dash } as Look;
  };
  return panels.map((panel, i) => {
    // A curve has markers only where its dashes are busy with something else, or the chart asks for them.
    const marked = (look: Look): Look =>
      panel.type === 'curve' && variables.length === 1 && !chart.markers ? { ...look, marker: -1 } : look;
    const series = panel.series.map((each) => {
      if (isAlone[i])
        return { ...withBarColours(each, panel, chart), look: marked(ownLook(each)), isAlone: true };
      const own = variables
        .map((variable, j) => keys[j].get(variable.phraseOf(each)))
        .filter((key) => key !== undefined);
      const look = own.reduce<Look>((sum, [, part]) => ({ ...sum, ...part }), PLAIN);
      return { ...each, look: marked(look), keys: own.map(([key]) => ({ ...key, look: marked(key.look) })) };
    });
    return { ...panel, series };
  });
}
