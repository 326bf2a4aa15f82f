import { drawSwatch, type LegendEntry, SWATCH } from '../core/charts/drawing/legend';
import { LABEL_LEFT, type LegendItem, ROW_HEIGHT } from '../core/charts/drawing/legend-layout';
import { FRAME_GAP, FRAME_OPACITY, type PlacedLegend } from '../core/charts/drawing/sheet';
import { FONT_SIZE, type Theme } from '../core/charts/drawing/theme';
import { Recorder } from '../core/charts/export/recorder';
import { element, pictureOf } from './dom';

function swatchOf(entry: LegendEntry, theme: Theme): Element {
  const pen = new Recorder({ left: 0, top: 0, ...SWATCH });
  drawSwatch(pen, entry, theme);
  const swatch = pictureOf({ title: '', ...SWATCH, background: 'none', shapes: pen.shapes });
  swatch.ariaHidden = 'true';
  return swatch;
}

/** A button for each entry, which switches its series on and off. They stand where an export would draw them. */
export class LegendView {
  readonly root = element('div', 'tierbook-legend');
  private drawn = '';

  constructor(private readonly onToggle: (id: string) => void) {}

  show({ items, left, top, width, height, isInside }: PlacedLegend, hidden: string[], theme: Theme): void {
    const veil = `color-mix(in srgb, ${theme.background} ${100 * FRAME_OPACITY}%, transparent)`;
    Object.assign(this.root.style, {
      position: 'absolute',
      zIndex: 1,
      left: `${left}px`,
      top: `${top}px`,
      width: `${width}px`,
      height: `${height}px`,
      font: `${FONT_SIZE}px/${ROW_HEIGHT}px ${theme.fontFamily}`,
      background: isInside ? veil : '',
      boxShadow: isInside ? `0 0 0 ${FRAME_GAP}px ${veil}` : '',
      outline: isInside ? `1px solid ${theme.grid}` : '',
      outlineOffset: `${FRAME_GAP}px`,
    });
    // Buttons that stay keep the focus.
    const wanted = JSON.stringify([items, theme]);
    if (wanted !== this.drawn) this.root.replaceChildren(...items.map((item) => this.viewOf(item, theme)));
    this.drawn = wanted;
    for (const [i, { entry }] of items.entries())
      if (entry) this.root.children[i].ariaPressed = String(!hidden.includes(entry.id));
  }

  private viewOf({ entry, text, left, top }: LegendItem, theme: Theme): HTMLElement {
    const view = entry ? element('button', '', swatchOf(entry, theme), text) : element('span', '', text);
    const gap = `${LABEL_LEFT - SWATCH.width}px`;
    Object.assign(view.style, {
      position: 'absolute',
      left: `${left}px`,
      top: `${top}px`,
      gap,
      whiteSpace: 'pre',
    });
    if (!entry) return view;
    view.title = `Show or hide ${entry.label}`;
    view.addEventListener('click', () => this.onToggle(entry.id));
    return view;
  }
}
