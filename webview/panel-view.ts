import { Chart } from 'chart.js';
import { describePoint, type PanelConfig } from '../core/charts/drawing/config';
import type { Plot, Plotted } from '../core/charts/drawing/datasets';
import type { Slot } from '../core/charts/drawing/layout';
import type { Range } from '../core/charts/figures/view';
import { element } from './dom';

const MIN_DRAG_PIXELS = 6;
/** In shares of the axis: the stretch that each key zooms to. */
const ZOOM_KEYS: Record<string, Range> = { '+': [0.25, 0.75], '=': [0.25, 0.75], '-': [-0.5, 1.5] };
const PAN_KEYS: Record<string, Range> = { ArrowLeft: [-0.25, 0.75], ArrowRight: [0.25, 1.25] };
/** By how many series and points each key moves. */
const STEP_KEYS: Record<string, [number, number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

export interface PanelListener {
  /** Without a range, shows everything again. */
  zoom(range?: Range): void;
  announce(text: string): void;
}

const clamped = (value: number, length: number): number => Math.max(0, Math.min(length - 1, value));

/** One chart on screen. Dragging zooms it, and the arrow keys read its points. */
export class PanelView {
  private readonly canvas = element('canvas');
  private readonly band = element('div', 'tierbook-band');
  readonly root = element('div', 'tierbook-panel', this.canvas, this.band);
  private shown: { chart: Chart; plot: Plot } | undefined;
  private cursor = { series: 0, point: -1 };
  private dragStart: number | undefined;

  constructor(private readonly listener: PanelListener) {
    const { canvas } = this;
    Object.assign(canvas, { tabIndex: 0, role: 'img' });
    canvas.ariaDescription =
      'Arrow keys read the points. Plus and minus zoom, Shift and an arrow pans, and 0 resets.';
    this.band.hidden = true;
    canvas.addEventListener('keydown', (event) => this.press(event));
    canvas.addEventListener('dblclick', () => listener.zoom());
    canvas.addEventListener('pointerdown', (event) => this.startDrag(event));
    canvas.addEventListener('pointermove', ({ offsetX }) => this.drag(offsetX));
    canvas.addEventListener('pointerup', ({ offsetX }) => this.endDrag(offsetX));
    canvas.addEventListener('lostpointercapture', () => this.endDrag());
  }

  draw(config: PanelConfig, plot: Plot, { left, top, width, height }: Slot, title: string): Chart {
    const { canvas } = this;
    const { heading, x, y } = plot.panel;
    this.dispose();
    Object.assign(this.root.style, { left: `${left}px`, top: `${top}px` });
    Object.assign(canvas, { width, height });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    canvas.ariaLabel = `${title}${heading ? `, ${heading}` : ''}: ${y.title} against ${x.title}`;
    this.shown = { chart: new Chart(canvas, config), plot };
    return this.shown.chart;
  }

  dispose(): void {
    this.shown?.chart.destroy();
    this.shown = undefined;
  }

  private startDrag({ button, offsetX, pointerId }: PointerEvent): void {
    if (button !== 0 || !this.shown?.plot.canZoom) return;
    this.dragStart = offsetX;
    this.canvas.setPointerCapture(pointerId);
  }

  private drag(to: number): void {
    if (this.dragStart === undefined || !this.shown) return;
    const { top, height } = this.shown.chart.chartArea;
    const [left, width] = [Math.min(this.dragStart, to), Math.abs(to - this.dragStart)];
    this.band.style.cssText = `left: ${left}px; width: ${width}px; top: ${top}px; height: ${height}px`;
    this.band.hidden = false;
  }

  private endDrag(to?: number): void {
    const from = this.dragStart;
    this.dragStart = undefined;
    this.band.hidden = true;
    if (from === undefined || to === undefined || !this.shown || Math.abs(to - from) < MIN_DRAG_PIXELS)
      return;
    const { left, width } = this.shown.chart.chartArea;
    const shareAt = (pixel: number): number => Math.max(0, Math.min(1, (pixel - left) / width));
    this.zoomTo([shareAt(Math.min(from, to)), shareAt(Math.max(from, to))]);
  }

  private zoomTo(shares: Range): void {
    if (!this.shown?.plot.canZoom) return;
    const { chart, plot } = this.shown;
    const { min, max } = chart.scales.x;
    const [from, to] = shares.map(
      (share) =>
        plot.x.unit.factor * (plot.x.axis.isLog ? min * (max / min) ** share : min + share * (max - min)),
    );
    if (to - from > 1e-9 * Math.abs(to)) this.listener.zoom([Math.max(0, from), to]);
  }

  private step([bySeries, byPoint]: [number, number]): void {
    if (!this.shown) return;
    const { chart, plot } = this.shown;
    const { datasets } = chart.data;
    // A heat map's first row is its lowest.
    const series = clamped(
      this.cursor.series + (plot.panel.type === 'heatmap' ? -bySeries : bySeries),
      datasets.length,
    );
    const { data = [], label = '' } = datasets.at(series) ?? {};
    this.cursor = { series, point: clamped(this.cursor.point + byPoint, data.length) };
    if (data.length === 0) return;
    const active = [{ datasetIndex: series, index: this.cursor.point }];
    chart.setActiveElements(active);
    chart.tooltip?.setActiveElements(active, { x: 0, y: 0 });
    chart.render();
    this.listener.announce(describePoint(plot, label, data[this.cursor.point] as Plotted).join('. '));
  }

  private press(event: KeyboardEvent): void {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (ctrlKey || metaKey || altKey) return;
    const zoom = ZOOM_KEYS[key] ?? (shiftKey ? PAN_KEYS[key] : undefined);
    if (zoom) this.zoomTo(zoom);
    else if (key === '0') this.listener.zoom();
    else if (STEP_KEYS[key]) this.step(STEP_KEYS[key]);
    else return;
    // The notebook would move to another cell.
    event.preventDefault();
    event.stopPropagation();
  }
}
