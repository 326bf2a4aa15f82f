// The keys of a chart that say how it looks. None of them changes what is simulated.
import {
  choice,
  type Field,
  field,
  flag,
  infoOf,
  isMap,
  mapped,
  parseWith,
  Rejection,
  text,
  withInfo,
} from '../../schema/fields';
import { oneOrMore, optional } from '../../schema/structures';
import { quote, unknown } from '../../schema/suggest';
import { lastPartOf } from '../metrics';

/** Each list is in the order in which series take them. */
export const COLOURS = [
  ...['blue', 'red', 'green', 'pink', 'orange', 'sky', 'black', 'wine', 'olive', 'indigo'],
  ...['grey', 'purple', 'brown', 'yellow'],
];
export const DASHES = ['solid', 'dashed', 'dotted', 'dash-dot', 'short-dash', 'long-dash'] as const;
export const MARKERS = ['circle', 'square', 'triangle', 'diamond', 'x', 'star', 'plus', 'none'] as const;
export const CORNERS = ['top-right', 'top-left', 'bottom-right', 'bottom-left'] as const;
const LEGEND_PLACES = ['top', 'bottom', 'right', 'inside', ...CORNERS, 'none'] as const;
export type LegendPlace = (typeof LEGEND_PLACES)[number];

/** The columns of USENIX and ACM proceedings. */
export const COLUMN_INCHES = new Map([
  ['single', 3.33],
  ['double', 7],
]);
export const WIDTH_RANGE = [1.5, 20];
export const POINTS_PER_INCH = 72;
const UNIT_INCHES: Record<string, number> = { in: 1, cm: 1 / 2.54, mm: 1 / 25.4, pt: 1 / POINTS_PER_INCH };

/** A length on paper, such as `85mm`. NaN if it is none. */
export function inchesOf(written: string): number {
  const [, amount, unit] = /^([\d.]+)\s*(in|cm|mm|pt)$/.exec(written.trim().toLowerCase()) ?? [];
  return Number(amount) * UNIT_INCHES[unit];
}

function length(
  [least, most]: number[],
  examples: string[],
  named = new Map<string, number>(),
): Field<number> {
  const words = [...named.keys()].map((word) => `${quote(word)}, `).join('');
  const form = `${words}${words && 'or '}a length from ${least}in to ${most}in, in \`in\`, \`cm\`, \`mm\` or \`pt\``;
  const schema = mapped(text(form), (written) => {
    const inches = named.get(written.toLowerCase()) ?? inchesOf(written);
    if (inches >= least && inches <= most) return inches;
    if (/^[\d.]+$/.test(written))
      throw new Rejection(
        `needs a unit: ${quote(written)} could be ${quote(`${written}in`)} or ${quote(`${written}cm`)}`,
      );
    throw new Rejection(`must be ${form}, not ${quote(written)}`);
  });
  return withInfo(schema, { form, words: [...named.keys(), ...examples] });
}

const FONT_FORM = 'a size from `5pt` to `20pt`';
const fontSize = withInfo(
  mapped(text(FONT_FORM), (written) => {
    const points = Number(written.replace(/\s*pt$/i, ''));
    if (points >= 5 && points <= 20) return points;
    throw new Rejection(`must be ${FONT_FORM}, not ${quote(written)}`);
  }),
  { form: FONT_FORM, words: ['7pt', '8pt', '9pt', '10pt'] },
);

/** Only a name from the list, or hexadecimal digits, ever reaches a picture. */
const COLOUR_FORM = "a colour's name, or its code in quotes, such as `'#0072b2'`";
const colour = withInfo(
  mapped(text(COLOUR_FORM), (written) => {
    const word = written.toLowerCase().replace(/^gray$/, 'grey');
    if (COLOURS.includes(word)) return word;
    const [, digits] = /^#?([\da-f]{6}|[\da-f]{3})$/.exec(word) ?? [];
    if (digits) return `#${digits.length === 3 ? digits.replace(/./g, '$&$&') : digits}`;
    if (word.startsWith('#'))
      throw new Rejection(`must have three or six hexadecimal digits, not ${quote(written)}`);
    throw new Rejection(unknown('colour', written, COLOURS));
  }),
  { form: COLOUR_FORM, words: COLOURS },
);

function byName<T>(inner: Field<T>, form: string): Field<Record<string, T>> {
  return field(form, (input) => {
    if (!isMap(input)) throw new Rejection(`must be ${form}`);
    return Object.fromEntries(
      Object.entries(input).map(([name, each]) => [name, parseWith(inner, each, name)]),
    );
  });
}

/** A map gives some series their own, and a list is dealt out to all of them in turn. */
export type Styles = Record<string, string> | string[];

function styles(inner: Field<string>, what: string): Field<Styles> {
  const form = `a map of names to ${what}, or a list`;
  const [map, list] = [byName(inner, form), oneOrMore(inner)];
  const schema = field<Styles>(form, (input) =>
    isMap(input) ? parseWith(map, input) : parseWith(list, input),
  );
  return withInfo(schema, { form, words: infoOf(inner).words });
}

const wordsIn = (words: readonly string[]): string => words.map(quote).join(', ');

export const lookKeys = {
  labels: optional(
    byName(text(), 'a map of names to text, such as `{lru: Baseline}`'),
    'What to call a swept value, a path, a hierarchy, a workload, a tenant or a metric, in the chart and its table. ' +
      '`PATH=VALUE` names a value of one path alone.',
  ),
  order: optional(
    oneOrMore(text('a name')),
    'The series, bars or small charts that come first, in this order. The others follow.',
  ),
  colours: optional(
    styles(colour, 'colours'),
    `The colours of series or bars: ${wordsIn(COLOURS)}, or a code in quotes such as \`'#0072b2'\`.`,
  ),
  dashes: optional(styles(choice('dash', DASHES), 'dashes'), `The dashes of lines: ${wordsIn(DASHES)}.`),
  markers: optional(
    styles(choice('marker', MARKERS), 'markers'),
    `The markers of points: ${wordsIn(MARKERS)}.`,
  ),
  legend: optional(
    choice('place for the legend', LEGEND_PLACES),
    'Where the legend goes; `top` if left out. A corner is within the axes, and `inside` picks the corner that hides least.',
  ),
  width: optional(
    length(WIDTH_RANGE, ['85mm'], COLUMN_INCHES),
    "Makes it a figure for a paper, with no title, whatever width an export asks for. `single` is a column's 3.33 in, and `double` 7 in.",
  ),
  height: optional(length([0.75, 20], ['1.8in', '45mm']), 'Of the whole figure, with its legend.'),
  fontSize: optional(
    fontSize,
    "Of all its text. Lines and markers scale with it. If left out, 8pt at a paper's width, and otherwise 9pt.",
  ),
  grid: optional(flag(), 'With `false`, there are no grid lines.'),
  values: optional(flag(), 'With `false`, no numbers are written on bars or in the cells of a heat map.'),
};

/** The keys that name things in the chart. */
export const NAMING_KEYS = ['labels', 'order', 'colours', 'dashes', 'markers'] as const;
export type NamingKey = (typeof NAMING_KEYS)[number];

/** What the legend calls the marks of checks. */
export const MARK_NAMES = ['reference', 'at least', 'at most'];

/** What a metric can be named by, the most exact first: `web.bandwidth`, `web`, `bandwidth`. */
export function namesOfMetric(metric: string): string[] {
  if (metric.startsWith('breakdown.')) return [metric, metric.slice('breakdown.'.length)];
  const dot = metric.lastIndexOf('.');
  return dot < 0 ? [metric] : [metric, metric.slice(0, dot), lastPartOf(metric)];
}

export function namesUnder(chart: Partial<Record<NamingKey, Styles>>, key: NamingKey): string[] {
  const given = chart[key] ?? {};
  if (!Array.isArray(given)) return Object.keys(given);
  return key === 'order' ? given : [];
}
