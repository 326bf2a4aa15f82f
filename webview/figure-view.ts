import { drawPanels, plotsOf } from '../core/charts/drawing/config';
import { layoutOf } from '../core/charts/drawing/layout';
import { legendOf } from '../core/charts/drawing/legend';
import type { Figure } from '../core/charts/figures/model';
import { type Range, type View, viewed } from '../core/charts/figures/view';
import { element } from './dom';
import { LegendView } from './legend-view';
import { PanelView } from './panel-view';
import { editorTheme } from './theme';
import { button } from './toolkit';

/** A figure on screen: a chart for each panel, under one legend, all zoomed together. */
export class FigureView {
  private readonly legend = new LegendView((label) => this.toggle(label));
  private readonly sheet = element('div', 'tierbook-sheet');
  private readonly reset = button('Reset zoom', 'Show the whole x axis again', () => this.zoom());
  private readonly spoken = element('div', 'tierbook-spoken');
  readonly root = element('div', '', this.legend.root, this.sheet, this.spoken);
  private readonly resizing = new ResizeObserver(() => {
    if (this.root.clientWidth !== this.width) requestAnimationFrame(() => this.draw());
  });
  private readonly panels: PanelView[] = [];
  private figure: Figure = { title: '', panels: [] };
  private width = 0;
  private hidden: string[] = [];
  private range: Range | undefined;

  constructor() {
    this.spoken.ariaLive = 'polite';
    this.reset.className = 'tierbook-reset';
    this.sheet.append(this.reset);
    this.resizing.observe(this.root);
  }

  get view(): View {
    return { hidden: this.hidden, zoom: this.range };
  }

  /** What is on screen. */
  get visible(): Figure {
    return viewed(this.figure, this.view);
  }

  show(figure: Figure): void {
    if (figure.panels[0]?.x.title !== this.figure.panels[0]?.x.title) this.range = undefined;
    this.figure = figure;
    this.draw();
  }

  draw(): void {
    this.width = this.root.clientWidth;
    if (this.width === 0) return;
    const { visible } = this;
    const theme = editorTheme();
    const { slots, height } = layoutOf(visible, this.width);
    this.legend.show(legendOf(this.figure), this.hidden, theme);
    this.sheet.style.height = `${height}px`;
    this.reset.hidden = this.range === undefined;
    this.keepPanels(slots.length);
    const plots = plotsOf(visible, slots, theme);
    drawPanels(plots, slots, (config, i) => this.panels[i].draw(config, plots[i], slots[i], visible.title));
  }

  dispose(): void {
    this.resizing.disconnect();
    this.keepPanels(0);
  }

  private keepPanels(count: number): void {
    for (const panel of this.panels.splice(count)) {
      panel.dispose();
      panel.root.remove();
    }
    while (this.panels.length < count) {
      const panel = new PanelView({
        zoom: (range) => this.zoom(range),
        announce: (text) => (this.spoken.textContent = text),
      });
      this.panels.push(panel);
      this.reset.before(panel.root);
    }
  }

  private zoom(range?: Range): void {
    this.range = range;
    this.draw();
  }

  private toggle(label: string): void {
    const others = this.hidden.filter((each) => each !== label);
    this.hidden = others.length < this.hidden.length ? others : [...others, label];
    this.draw();
  }
}
