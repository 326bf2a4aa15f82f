import type { Box, Pen } from '../drawing/styles';
import { textWidth } from '../drawing/text-width';

interface Painted {
  colour: string;
  opacity: number;
  clip?: Box;
}

/** `path` is in SVG's notation. It is filled unless it has a `stroke`. */
export interface PathShape extends Painted {
  path: string;
  stroke?: { width: number; join: string; dash: number[] };
}

/** `x` and `y` are on the baseline, and `angle` is in degrees. */
export interface TextShape extends Painted {
  text: string;
  x: number;
  y: number;
  size: number;
  isBold: boolean;
  anchor: 'start' | 'middle' | 'end';
  angle: number;
}

export type Shape = PathShape | TextShape;

/** What every format of picture is made from. */
export interface Drawing {
  title: string;
  width: number;
  height: number;
  background: string;
  shapes: Shape[];
}

const round = (value: number): number => Math.round(value * 100) / 100;
const ANCHORS: Record<string, TextShape['anchor']> = { center: 'middle', right: 'end', end: 'end' };
/** Text is shifted by this share of its size, as many programs ignore `dominant-baseline`. */
const BASELINE_SHIFTS: Record<string, number> = { top: 0.8, middle: 0.33, bottom: -0.2 };

/** The part of a canvas's state that `save` and `restore` cover. */
class State {
  fillStyle = '#000';
  strokeStyle = '#000';
  lineWidth = 1;
  lineJoin = 'miter';
  globalAlpha = 1;
  font = '10px sans-serif';
  textAlign = 'start';
  textBaseline = 'alphabetic';
  protected dash: number[] = [];
  protected origin = { x: 0, y: 0, angle: 0 };
  protected clipBox: Box | undefined = undefined;
}
const STATE_KEYS = Object.keys(new State()) as (keyof State)[];

/**
 * The canvas methods that chart.js calls, recorded as shapes with real text. It needs neither a DOM nor
 * a native module, so the editor and the command line export the same bytes.
 */
export class Recorder extends State implements Pen {
  shapes: Shape[] = [];
  readonly canvas: object;
  private path = '';
  private lastRect: Box | undefined;
  private readonly saved: object[] = [];

  /** A canvas at this place on the page. */
  constructor(private readonly box: Box) {
    super();
    this.canvas = { width: box.width, height: box.height, getContext: (): Recorder => this };
    this.resetTransform();
  }

  save(): void {
    this.saved.push(Object.fromEntries(STATE_KEYS.map((key) => [key, this[key]])));
  }

  restore(): void {
    Object.assign(this, this.saved.pop());
  }

  resetTransform(): void {
    this.origin = { x: this.box.left, y: this.box.top, angle: 0 };
  }

  /** chart.js only sets the pixel ratio, which is 1. */
  setTransform(): void {
    this.resetTransform();
  }

  translate(x: number, y: number): void {
    this.origin = { ...this.origin, ...this.place(x, y) };
  }

  rotate(angle: number): void {
    this.origin = { ...this.origin, angle: this.origin.angle + angle };
  }

  setLineDash(dash: number[]): void {
    this.dash = dash;
  }

  /** chart.js only clears the whole canvas. */
  clearRect(): void {
    this.shapes = [];
  }

  /** chart.js only clips to one rectangle. */
  clip(): void {
    this.clipBox = this.lastRect;
  }

  beginPath(): void {
    this.path = '';
  }

  closePath(): void {
    if (this.path !== '') this.path += 'Z';
  }

  moveTo(x: number, y: number): void {
    if (Number.isFinite(x + y)) this.path += `M${this.point(x, y)}`;
  }

  lineTo(x: number, y: number): void {
    if (Number.isFinite(x + y)) this.path += `${this.path === '' ? 'M' : 'L'}${this.point(x, y)}`;
  }

  rect(x: number, y: number, width: number, height: number): void {
    if (!Number.isFinite(x + y + width + height)) return;
    const corner = this.place(x, y);
    this.lastRect = {
      left: round(corner.x),
      top: round(corner.y),
      width: round(width),
      height: round(height),
    };
    this.moveTo(x, y);
    this.lineTo(x + width, y);
    this.lineTo(x + width, y + height);
    this.lineTo(x, y + height);
    this.closePath();
  }

  /** chart.js only draws whole circles here: bars and boxes have no rounded corners. */
  arc(x: number, y: number, radius: number): void {
    if (!Number.isFinite(x + y)) return;
    const half = `A${round(radius)} ${round(radius)} 0 0 1 `;
    this.moveTo(x + radius, y);
    this.path += `${half}${this.point(x - radius, y)}${half}${this.point(x + radius, y)}`;
  }

  fill(): void {
    if (this.path !== '' && this.fillStyle !== 'transparent')
      this.shapes.push({ ...this.paint(this.fillStyle), path: this.path });
  }

  stroke(): void {
    const stroke = { width: this.lineWidth, join: this.lineJoin, dash: this.dash };
    if (this.path !== '') this.shapes.push({ ...this.paint(this.strokeStyle), path: this.path, stroke });
  }

  measureText(text: string): { width: number } {
    return { width: textWidth(text, this.fontSize, this.font.includes('bold')) };
  }

  fillText(text: string, x: number, y: number): void {
    const at = this.place(x, y + (BASELINE_SHIFTS[this.textBaseline] ?? 0) * this.fontSize);
    this.shapes.push({
      ...this.paint(this.fillStyle),
      text: String(text).replace(/[\p{Cc}\p{Cs}]/gu, ' '),
      x: round(at.x),
      y: round(at.y),
      size: this.fontSize,
      isBold: this.font.includes('bold'),
      anchor: ANCHORS[this.textAlign] ?? 'start',
      angle: round((this.origin.angle * 180) / Math.PI),
    });
  }

  private get fontSize(): number {
    return Number(/([\d.]+)px/.exec(this.font)?.[1]);
  }

  private paint(colour: string): Painted {
    return { colour, opacity: this.globalAlpha, clip: this.clipBox };
  }

  private place(x: number, y: number): { x: number; y: number } {
    const { origin } = this;
    const [cos, sin] = [Math.cos(origin.angle), Math.sin(origin.angle)];
    return { x: origin.x + x * cos - y * sin, y: origin.y + x * sin + y * cos };
  }

  private point(x: number, y: number): string {
    const at = this.place(x, y);
    return `${round(at.x)} ${round(at.y)}`;
  }
}
