import { drawSwatch, type LegendEntry, SWATCH } from '../core/charts/drawing/legend';
import type { Theme } from '../core/charts/drawing/theme';
import { Recorder } from '../core/charts/export/recorder';
import { element, pictureOf } from './dom';

function swatchOf(entry: LegendEntry, theme: Theme): Element {
  const pen = new Recorder({ left: 0, top: 0, ...SWATCH });
  drawSwatch(pen, entry, theme);
  const swatch = pictureOf({ title: '', ...SWATCH, background: 'none', shapes: pen.shapes });
  swatch.ariaHidden = 'true';
  return swatch;
}

/** A button for each series, which switches it on and off. */
export class LegendView {
  readonly root = element('div', 'tierbook-legend');
  private drawn = '';

  constructor(private readonly onToggle: (label: string) => void) {}

  show(entries: LegendEntry[], hidden: string[], theme: Theme): void {
    // Buttons that stay keep the focus.
    const wanted = JSON.stringify([entries, theme]);
    if (wanted !== this.drawn) {
      this.drawn = wanted;
      this.root.replaceChildren(
        ...entries.map((entry) => {
          const button = element('button', '', swatchOf(entry, theme), entry.label);
          button.addEventListener('click', () => this.onToggle(entry.label));
          return button;
        }),
      );
    }
    for (const [i, { label }] of entries.entries())
      this.root.children[i].ariaPressed = String(!hidden.includes(label));
  }
}
