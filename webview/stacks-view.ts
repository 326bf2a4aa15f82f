import { drawStack } from '../core/charts/export/draw-stack';
import type { StackSummary } from '../core/charts/text/stack';
import { element, type OutputView, pictureOf } from './dom';
import { editorTheme } from './theme';

export class StacksView implements OutputView<StackSummary[]> {
  readonly root = element('div', 'tierbook tierbook-stacks');
  private stacks: StackSummary[] = [];

  show(stacks: StackSummary[]): void {
    this.stacks = stacks;
    this.redraw();
  }

  redraw(): void {
    this.root.replaceChildren(...this.stacks.map((stack) => pictureOf(drawStack(stack, editorTheme()))));
  }
}
