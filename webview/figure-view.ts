import { drawPanels, plotsOf } from '../core/charts/drawing/config';
import { legendOf } from '../core/charts/drawing/legend';
import { sheetOf } from '../core/charts/drawing/sheet';
import { EXPORT_THEME, FONT_SIZE, type Theme } from '../core/charts/drawing/theme';
import { heightOn, pageFor, PIXELS_PER_INCH, screenPage } from '../core/charts/export/page';
import type { Figure } from '../core/charts/figures/model';
import { type Range, type View, viewed } from '../core/charts/figures/view';
import { element } from './dom';
import { LegendView } from './legend-view';
import { PanelView } from './panel-view';
import { editorTheme } from './theme';
import { button } from './toolkit';

/** A figure for a paper is shown this much larger than life, as a reader of the PDF would see it. */
const MAGNIFICATION = 1.5;

const ruler = new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;

function measureIn({ fontFamily }: Theme): (text: string) => number {
  ruler.font = `${FONT_SIZE}px ${fontFamily}`;
  return (text) => ruler.measureText(text).width;
}

/** A figure on screen: a chart for each panel, under one legend, all zoomed together. */
export class FigureView {
  private readonly legend = new LegendView((id) => this.toggle(id));
  private readonly sheet = element('div', 'tierbook-sheet');
  private readonly reset = button('Reset zoom', 'Show the whole x axis again', () => this.zoom());
  private readonly spoken = element('div', 'tierbook-spoken');
  /** Holds the room that the sheet takes once it is scaled. */
  private readonly frame = element('div', '', this.sheet);
  readonly root = element('div', '', this.frame, this.spoken);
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
    this.sheet.append(this.legend.root, this.reset);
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
    const page = pageFor(visible, screenPage(this.width));
    const isPaper = !page.showsTitle;
    const theme = { ...editorTheme(), ...(isPaper && { fontFamily: EXPORT_THEME.fontFamily }) };
    const pixels = Math.min(this.width, MAGNIFICATION * PIXELS_PER_INCH * page.inches);
    const scale = pixels / page.width;
    const size = { width: page.width, height: heightOn(page, visible) };
    const { slots, height, legend } = sheetOf(visible, legendOf(this.figure), size, measureIn(theme));
    Object.assign(this.frame.style, {
      width: `${pixels}px`,
      height: `${scale * height}px`,
      maxWidth: '100%',
      margin: 'auto',
      overflow: 'hidden',
    });
    Object.assign(this.sheet.style, {
      width: `${page.width}px`,
      height: `${height}px`,
      transform: scale === 1 ? '' : `scale(${scale})`,
      transformOrigin: '0 0',
    });
    this.reset.hidden = this.range === undefined;
    this.reset.style.top = `${slots.at(0)?.top ?? 0}px`;
    this.keepPanels(slots.length);
    const plots = plotsOf(visible, slots, theme);
    const charts = drawPanels(plots, slots, (config, i) => {
      const options = { ...config.options, devicePixelRatio: scale * devicePixelRatio };
      return this.panels[i].draw({ ...config, options }, plots[i], slots[i], visible.title);
    });
    this.legend.show(legend(charts), this.hidden, theme);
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

  private toggle(id: string): void {
    const others = this.hidden.filter((each) => each !== id);
    this.hidden = others.length < this.hidden.length ? others : [...others, id];
    this.draw();
  }
}
