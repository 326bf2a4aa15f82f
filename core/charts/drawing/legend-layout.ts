// Where the entries of a legend go: in rows across a figure, or in columns beside or within its axes.
import { groupBy } from '../../engine/arrays';
import { sum } from '../../engine/statistics';
import { type LegendEntry, SWATCH } from './legend';
import { fitted } from './text-width';

export const ROW_HEIGHT = 15;
/** From the left of an entry to its text. */
export const LABEL_LEFT = SWATCH.width + 4;
const COLUMN_GAP = 10;
const HEADING_GAP = 6;

/** The width of a legend's text, in the font that it will have. */
export type Measure = (text: string) => number;

/** An entry, or else a heading. */
export interface LegendItem {
  entry?: LegendEntry;
  text: string;
  left: number;
  top: number;
  width: number;
}

export interface LegendBlock {
  items: LegendItem[];
  width: number;
  height: number;
}

function blockOf(items: LegendItem[]): LegendBlock {
  return {
    items,
    width: Math.max(0, ...items.map(({ left, width }) => left + width)),
    height: Math.max(0, ...items.map(({ top }) => top + ROW_HEIGHT)),
  };
}

const moved = (items: LegendItem[], right: number, down: number): LegendItem[] =>
  items.map((item) => ({ ...item, left: item.left + right, top: item.top + down }));

const besideEachOther = (blocks: LegendBlock[], gap: number): LegendBlock =>
  blocks.reduce(
    (all, { items }) => blockOf([...all.items, ...moved(items, all.width && all.width + gap, 0)]),
    blockOf([]),
  );

const belowEachOther = (blocks: LegendBlock[]): LegendBlock =>
  blocks.reduce((all, { items }) => blockOf([...all.items, ...moved(items, 0, all.height)]), blockOf([]));

const column = (items: LegendItem[]): LegendBlock => belowEachOther(items.map((item) => blockOf([item])));

interface Group {
  /** None or one. */
  heading: LegendItem[];
  entries: LegendItem[];
}

function groupsOf(entries: LegendEntry[], room: number, measure: Measure): Group[] {
  const itemOf = (label: string, entry?: LegendEntry): LegendItem => {
    const lead = entry ? LABEL_LEFT : 0;
    const text = fitted(label, room - lead, measure);
    return { entry, text, left: 0, top: 0, width: lead + measure(text) };
  };
  return [...groupBy(entries, ({ heading }) => heading)].map(([heading, own]) => ({
    heading: heading ? [itemOf(`${heading}:`)] : [],
    entries: own.map((entry) => itemOf(entry.label, entry)),
  }));
}

/** In as few rows as fit, read from left to right, with the columns lined up. */
function grid(items: LegendItem[], room: number): LegendBlock {
  for (let rows = 1; ; rows++) {
    const count = Math.ceil(items.length / rows);
    const columns = [...groupBy([...items.entries()], ([i]) => i % count).values()].map((own) =>
      own.map(([, item]) => item),
    );
    const width =
      sum(columns.map((own) => Math.max(...own.map((item) => item.width)) + COLUMN_GAP)) - COLUMN_GAP;
    if (width <= room || count <= 1) return besideEachOther(columns.map(column), COLUMN_GAP);
  }
}

/** For above or below a figure. Each heading starts a row, unless everything fits in one. */
export function legendAcross(entries: LegendEntry[], room: number, measure: Measure): LegendBlock {
  const groups = groupsOf(entries, room, measure);
  const headed = ({ heading, entries: own }: Group, width: number): LegendBlock =>
    besideEachOther([blockOf(heading), grid(own, width)], HEADING_GAP);
  const oneRow = besideEachOther(
    groups.map((group) => headed(group, Infinity)),
    2 * COLUMN_GAP,
  );
  if (oneRow.width <= room) return oneRow;
  const indent = Math.max(
    0,
    ...groups.flatMap(({ heading }) => heading.map(({ width }) => width + HEADING_GAP)),
  );
  const layouts = [
    groups.map(({ heading, entries: own }) =>
      blockOf([...heading, ...moved(grid(own, room - indent).items, indent, 0)]),
    ),
    groups.map((group) => headed(group, room - (group.heading.at(0)?.width ?? -HEADING_GAP) - HEADING_GAP)),
    groups.map(({ heading, entries: own }) => belowEachOther([blockOf(heading), grid(own, room)])),
  ].map(belowEachOther);
  return (
    layouts
      .filter(({ width }) => width <= room)
      .sort((a, b) => a.height - b.height)
      .at(0) ?? layouts[2]
  );
}

/** For beside or within the axes: one column, or more if that would be too tall. Undefined if it cannot fit. */
export function legendDown(
  entries: LegendEntry[],
  room: { width: number; height: number },
  measure: Measure,
): LegendBlock | undefined {
  const groups = groupsOf(entries, Infinity, measure);
  const rows = Math.floor(room.height / ROW_HEIGHT);
  const stacked = (gap: number): LegendBlock =>
    belowEachOther(
      groups.map(({ heading, entries: own }, i) =>
        blockOf(moved(column([...heading, ...own]).items, 0, i && gap)),
      ),
    );
  const split = ({ heading, entries: own }: Group): LegendBlock => {
    const count = Math.ceil(own.length / Math.ceil(own.length / Math.max(1, rows - heading.length)));
    const columns = Array.from({ length: Math.ceil(own.length / count) }, (_, i) =>
      column(own.slice(i * count, (i + 1) * count)),
    );
    return belowEachOther([blockOf(heading), besideEachOther(columns, COLUMN_GAP)]);
  };
  return [stacked(HEADING_GAP), stacked(0), besideEachOther(groups.map(split), COLUMN_GAP)].find(
    ({ width, height }) => width <= room.width && height <= room.height,
  );
}
