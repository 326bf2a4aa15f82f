import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { textWidth } from '../../core/charts/drawing/text-width';
import { drawFigure } from '../../core/charts/export/draw';
import { pageOf } from '../../core/charts/export/page';
import { Recorder } from '../../core/charts/export/recorder';

/** The powers of ten that each kind of quantity is seen in. */
const MAGNITUDES = {
  number: [-3, 12],
  objects: [0, 10],
  bytes: [0, 15],
  time: [-9, 6],
  bandwidth: [0, 12],
  rate: [-1, 9],
  share: [-7, 0],
};

const real = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((n) => n / 1000);

/** An axis with values along it: a sweep in even steps, in multiples or at random, or measurements. */
const axes = fc.constantFrom(...Object.keys(MAGNITUDES)).chain((kind) =>
  fc
    .record({
      ends: fc.tuple(real(...MAGNITUDES[kind]), real(...MAGNITUDES[kind])),
      narrowing: fc.constantFrom(1, 1, 0.1, 0.001),
      places: fc.oneof(
        fc
          .integer({ min: 2, max: 15 })
          .map((count) => Array.from({ length: count }, (_, i) => i / (count - 1))),
        fc.array(real(0, 1), { minLength: 2, maxLength: 13 }),
      ),
      digits: fc.constantFrom(1, 2, 7),
      isLog: fc.boolean(),
      isSwept: fc.boolean(),
      isZoomed: fc.boolean(),
    })
    .map(({ ends: [from, to], narrowing, places, digits, isLog, isSwept, isZoomed }) => {
      const all = places.map((place) =>
        Number((10 ** (from + narrowing * place * (to - from))).toPrecision(digits)),
      );
      const values = [...new Set(all)].sort((a, b) => a - b);
      const limits =
        isZoomed && values.length > 1 ? { min: values[0] * 0.97, max: values.at(-1) * 1.01 } : {};
      return { values, axis: { title: 'T', kind, isLog, stops: isSwept ? values : undefined, ...limits } };
    }),
);

const names = fc
  .array(fc.stringMatching(/^[A-Za-z]{1,12}( [a-z]{1,9}){0,2}$/), { minLength: 1, maxLength: 30 })
  .map((categories) => ({
    values: [...categories.keys()],
    axis: { title: 'T', kind: 'number', categories },
  }));

const figureOf = (x, y, size) => ({
  title: '',
  ...size,
  panels: [
    {
      type: x.axis.categories ? 'bar' : 'line',
      hidesValues: true,
      x: x.axis,
      y: { ...y.axis, title: '', stops: undefined },
      series: [{ label: '', points: x.values.map((at, i) => ({ x: at, y: y.values[i % y.values.length] })) }],
    },
  ],
});

/** The labels of each axis, from its start. chart.js draws the title of x, then its ticks, and then the same of y. */
function ticksOf(figure, page = pageOf('single')) {
  const { shapes, width } = drawFigure(figure, page);
  const labels = shapes.filter(({ text }) => text);
  const isOfY = ({ anchor, angle }) => anchor === 'end' && angle === 0;
  const across = labels.filter(
    (label) => !isOfY(label) && !(label.angle === -90 && label.anchor === 'middle'),
  );
  const first = across.findIndex(({ y }) => y < across[0].y);
  return { title: across[0].text, x: across.slice(first), y: labels.filter(isOfY), width };
}

test.each([
  ['the font of exports', 1],
  ["an editor's wider font", 1.2],
])('in %s, ticks keep apart and on the page, at any range, unit, size and font size', (_, widening) => {
  const widthOf = (text) => widening * textWidth(text);
  const measure = vi
    .spyOn(Recorder.prototype, 'measureText')
    .mockImplementation((text) => ({ width: widthOf(text) }));
  onTestFinished(() => measure.mockRestore());
  const sizes = fc.record({
    widthInches: real(1.5, 8),
    heightInches: real(0.75, 4),
    fontPoints: real(5, 20),
  });
  fc.assert(
    fc.property(
      fc.oneof({ arbitrary: axes, weight: 3 }, { arbitrary: names, weight: 1 }),
      axes,
      sizes,
      (across, up, size) => {
        const { x, y, width } = ticksOf(figureOf(across, up, size));
        measure.mockClear();
        expect(Math.min(x.length, y.length)).toBeGreaterThan(0);
        for (const [i, label] of y.slice(1).entries()) expect(y[i].y - label.y).toBeGreaterThan(label.size);
        for (const [i, a] of x.entries()) {
          const half = a.angle === 0 ? widthOf(a.text) / 2 : 0;
          expect([a.x - half > -0.5, a.x + half < width + 0.5], a.text).toEqual([true, true]);
          // The lines of one label share their middle.
          for (const b of x.slice(i + 1).filter((each) => each.x !== a.x)) {
            const slant = Math.abs(Math.sin((a.angle * Math.PI) / 180));
            if (slant > 0) expect((b.x - a.x) * slant).toBeGreaterThan(0.9 * a.size);
            else
              expect(b.x - a.x - half - widthOf(b.text) / 2, `${a.text} | ${b.text}`).toBeGreaterThan(
                widthOf(' '),
              );
          }
        }
      },
    ),
    { seed: 1, numRuns: 150 },
  );
});

const labelsAlong = (kind, stops, isLog) => {
  const y = { values: [1], axis: { title: '', kind: 'number' } };
  const { title, x } = ticksOf(figureOf({ values: stops, axis: { title: 'T', kind, stops, isLog } }, y));
  return [title, ...x.map(({ text }) => text)];
};

test.each([
  ['number', [1e3, 1e4, 1e5, 1e6], true, ['T', '1k', '10k', '100k', '1M']],
  ['bytes', [2 ** 20, 2 ** 22, 2 ** 30], true, ['T (MiB)', '1', '4', '1,024']],
  ['bytes', [100e9, 200e9, 300e9], false, ['T (GB)', '100', '200', '300']],
  ['bytes', [2 ** 12, 2 ** 20, 2 ** 30], true, ['T', '4 KiB', '1 MiB', '1 GiB']],
])('swept values of %s such as %j are ticked as a person would write them', (kind, stops, isLog, labels) => {
  expect(labelsAlong(kind, stops, isLog)).toEqual(labels);
});
