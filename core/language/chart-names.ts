// What completes within a chart's `labels`, `order`, `colours`, `dashes` and `markers`.
import { matchesPattern } from '../notebook/metrics';
import { type MapNode, type Node, textOf } from '../notebook/nodes';
import { lookKeys, MARK_NAMES, namesOfMetric } from '../notebook/resolve/chart-look';
import { infoOf } from '../schema/fields';
import { quote } from '../schema/suggest';
import { listed } from './paths';
import { asScalar, escaped } from './scalars';
import { type Key, type Slot, type Value, valuesFrom } from './slot';

/** The metrics that a chart's `y` draws by name, and the owners that its patterns can match. */
function drawnNames(y: Node | undefined, metrics: () => string[]): string[] {
  return listed(y)
    .flatMap(listed)
    .flatMap((node) => {
      const pattern = textOf(node) ?? '';
      const matches = metrics().filter((name) => matchesPattern(name, pattern));
      return pattern.startsWith('*.') ? matches.map((name) => namesOfMetric(name)[1]) : matches;
    });
}

/** `factors` has what varies, each with its values, and `metrics` all that could be drawn. */
export function namingSlots(
  chart: MapNode | undefined,
  factors: () => Key[],
  metrics: () => Value[],
): Record<string, Slot> {
  const series = (): Value[] => [
    ...factors().flatMap(({ name, slot }) =>
      (slot.values?.() ?? []).map(({ text }) => ({
        text: text.replace(/^\{(.*)\}$/, '$1'),
        meaning: `A value of ${quote(name)}.`,
      })),
    ),
    ...drawnNames(chart?.entries.get('y'), () => metrics().map(({ text }) => text)).map((text) => ({
      text,
      meaning: 'Drawn by `y`.',
    })),
  ];
  const labelled = (): Value[] => [
    ...series(),
    ...factors().map(({ name }) => ({
      text: name,
      meaning: 'The title of its axis, its part of the legend and its column.',
    })),
    ...MARK_NAMES.map((text) => ({ text, meaning: "The legend's entry for the marks of checks." })),
    ...metrics(),
  ];
  const keysFrom = (names: Value[], slot: Slot): Key[] =>
    names
      .filter(({ text }, i) => names.findIndex((each) => each.text === text) === i)
      .map(({ text, meaning }) => ({
        name: text,
        slot,
        note: meaning,
        snippet: `${escaped(asScalar(text))}: `,
      }));
  const styles = (['colours', 'dashes', 'markers'] as const).map((key) => {
    const one: Slot = { values: () => valuesFrom(infoOf(lookKeys[key]).words ?? []) };
    return [key, { ...one, otherKey: one, keys: () => keysFrom(series(), one) }] as const;
  });
  return {
    labels: { keys: () => keysFrom(labelled(), {}) },
    order: { values: series },
    ...Object.fromEntries(styles),
  };
}
