import type { Control } from '../core/explore/protocol';
import { parseQuantity } from '../core/schema/units';
import { element } from './dom';

const NOT_SET = 'not set';

function listFor({ values, labels, title }: Control, choose: (value: string) => void): HTMLSelectElement {
  const list = element('select', '', ...values.map((value, i) => new Option(labels[i] || NOT_SET, value)));
  list.ariaLabel = title;
  list.addEventListener('change', () => choose(list.value));
  return list;
}

/** The step that is nearest to a quantity; the first if it is not one. */
function stepOf(values: string[], text: string): number {
  const sizeOf = (each: string): number => parseQuantity(each)?.value ?? NaN;
  const distances = values.map((each) => Math.abs(sizeOf(each) - sizeOf(text)));
  return Math.max(0, distances.indexOf(Math.min(...distances)));
}

/** One setting: a list of words, or a slider beside a box to type in. */
export class ControlView {
  readonly root: HTMLElement;
  private readonly input: HTMLSelectElement | HTMLInputElement;
  private readonly slider = element('input');
  private readonly pinned = element('span', 'tierbook-was');

  constructor(
    private readonly control: Control,
    onChoice: (value: string) => void,
  ) {
    const { title, description, values, isQuantity } = control;
    const choose = (value: string): void => {
      this.show(value.trim() || control.value);
      onChoice(this.input.value);
    };
    const { slider } = this;
    if (isQuantity) {
      const box = (this.input = element('input'));
      Object.assign(box, { type: 'text', ariaLabel: title, placeholder: NOT_SET, spellcheck: false });
      box.addEventListener('change', () => choose(box.value));
      Object.assign(slider, { type: 'range', max: values.length - 1, ariaLabel: `${title}, in steps` });
      slider.addEventListener('input', () => choose(values[slider.valueAsNumber]));
    } else {
      this.input = listFor(control, choose);
    }
    const label = element('div', 'tierbook-label', element('span', '', title), this.pinned);
    label.title = description.replaceAll('`', '');
    const inputs = element('div', 'tierbook-inputs', ...(isQuantity ? [slider] : []), this.input);
    this.root = element('div', 'tierbook-control', label, inputs);
    this.show(control.value);
  }

  show(value: string): void {
    const { value: pinned, values, labels } = this.control;
    this.input.value = value;
    this.slider.value = String(stepOf(values, value));
    this.slider.ariaValueText = value || NOT_SET;
    const label = labels[values.indexOf(pinned)] ?? pinned;
    this.pinned.textContent = value === pinned ? '' : `pinned: ${label || NOT_SET}`;
  }

  focus(): void {
    this.input.focus();
  }
}
