import type { Drawing } from '../core/charts/export/recorder';
import { svgOf } from '../core/charts/export/svg';
import { codeSpansOf } from '../core/charts/text/code-spans';

/** Strings become text nodes, so nothing that a user wrote is ever read as markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className = '',
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

/** A message, with what it has in backticks set as code. */
export function messageOf(className: string, text: string): HTMLElement {
  const parts = codeSpansOf(text).map((part, i) => (i % 2 === 1 ? element('code', '', part) : part));
  return element('p', className, ...parts);
}

export function pictureOf(drawing: Drawing): Element {
  return new DOMParser().parseFromString(svgOf(drawing), 'image/svg+xml').documentElement;
}

/** What shows one output of a cell. */
export interface OutputView<T> {
  readonly root: HTMLElement;
  show(data: T): void;
  /** Takes up a new theme, where CSS cannot. */
  redraw?(): void;
  /** Hears whether an edit has overtaken it. */
  setStale?(isStale: boolean): void;
  dispose?(): void;
}
