import type { Choices, Control, ExploreAnswer, ExploreRequest, Preview } from '../core/explore/protocol';
import { ControlView } from './control-view';
import { element, messageOf } from './dom';
import { button } from './toolkit';

/** A slider that is still moving starts no run. */
const PAUSE_MS = 120;
const HINT =
  'Change a setting to run it against the pinned result. The cell stays as it is until you write to it.';
const NO_CONTROLS = 'This experiment has no setting that all of its runs share.';
const STALE = 'This result is stale, so there is nothing to compare with. Run the cell again to explore it.';

export type Ask = (request: Pick<ExploreRequest, 'action' | 'serial' | 'choices' | 'preview'>) => void;
type Explored = ExploreAnswer['explored'];

/** Explore's controls. They hold the choices, and each change asks the extension to run them all. */
export class ExploreView {
  private readonly list = element('div', 'tierbook-controls');
  private readonly others = element('select');
  private readonly adder = element(
    'div',
    'tierbook-inputs',
    this.others,
    button('Add', 'Add a control for this setting', () => this.addChosen()),
  );
  private readonly write = button('Write to cell', 'Put these settings into the cell, and run it', () =>
    this.request('write'),
  );
  private readonly reset = button('Reset', 'Go back to the pinned settings', () => this.clear());
  private readonly fields = element('fieldset', '', this.list, this.adder);
  private readonly messages = element('div');
  readonly root = element(
    'section',
    'tierbook-explore',
    this.fields,
    element('div', 'tierbook-actions', this.write, this.reset),
    this.messages,
  );
  private controls: Control[] | undefined;
  private readonly views = new Map<Control, ControlView>();
  private choices: Choices = {};
  private preview: Preview | undefined;
  private serial = 0;
  private timer: number | undefined;
  private isStale = false;
  private told = '';

  /** `onResult` hears of each state of the explored result, which has no report while there is none to show. */
  constructor(
    private readonly ask: Ask,
    private readonly onResult: (explored: Explored & { isAwaited?: boolean }) => void,
  ) {
    this.root.hidden = this.adder.hidden = true;
    this.root.ariaLabel = 'Explore';
    this.messages.role = 'status';
    this.others.ariaLabel = 'Another setting';
    this.write.setAttribute('appearance', 'primary');
  }

  get isOpen(): boolean {
    return !this.root.hidden;
  }

  toggle(): void {
    this.root.hidden = this.isOpen;
    this.restart();
  }

  setStale(isStale: boolean): void {
    if (isStale === this.isStale) return;
    this.isStale = this.fields.disabled = isStale;
    if (this.isOpen) this.restart();
  }

  receive({ serial, explored }: ExploreAnswer): void {
    if (serial !== this.serial) return;
    if (explored.controls && !this.controls) this.offer(explored.controls);
    this.show(explored);
  }

  dispose(): void {
    if (this.isOpen) this.request('end');
  }

  private restart(): void {
    this.request(this.isOpen && !this.isStale ? 'try' : 'end');
    this.show({});
  }

  private request(action: ExploreRequest['action']): void {
    clearTimeout(this.timer);
    this.ask({ action, serial: ++this.serial, choices: this.choices, preview: this.preview });
  }

  private choose({ path, value: pinned }: Control, value: string): void {
    const others = Object.entries(this.choices).filter(([each]) => each !== path);
    this.choices = Object.fromEntries(value === pinned ? others : [...others, [path, value]]);
    // What is on screen, or still to come, is of the older choices.
    this.serial++;
    this.write.toggleAttribute('disabled', true);
    this.onResult({ isAwaited: true });
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.request('try'), PAUSE_MS);
  }

  private clear(): void {
    this.choices = {};
    for (const [{ value }, view] of this.views) view.show(value);
    [...this.views.values()].at(0)?.focus();
    this.restart();
  }

  private offer(controls: Control[]): void {
    this.controls = controls;
    for (const control of controls) if (control.isMain) this.add(control);
    this.listOthers();
  }

  private add(control: Control): ControlView {
    const view = new ControlView(control, (value) => this.choose(control, value));
    this.views.set(control, view);
    this.list.append(view.root);
    return view;
  }

  private addChosen(): void {
    const control = this.controls?.find(({ path }) => path === this.others.value);
    if (control === undefined) return this.others.focus();
    this.add(control).focus();
    this.listOthers();
  }

  private listOthers(): void {
    const others = this.controls?.filter((control) => !this.views.has(control)) ?? [];
    this.adder.hidden = others.length === 0;
    this.others.replaceChildren(
      new Option('Another setting…', ''),
      ...others.map(({ title, path }) => new Option(title, path)),
    );
  }

  private show(explored: Explored): void {
    const { preview, problem } = explored;
    this.preview = preview;
    this.write.toggleAttribute('disabled', preview === undefined);
    this.reset.toggleAttribute('disabled', this.isStale || Object.keys(this.choices).length === 0);
    const idle = this.isStale ? STALE : this.controls?.length === 0 ? NO_CONTROLS : HINT;
    const messages = [
      ...(problem ? [['error', preview ? problem : `Not run: ${problem}`]] : []),
      ...(preview ? [['note', `Writes ${preview.changes.join(', and ')}.`]] : []),
      ...(preview?.warnings ?? []).map((text) => ['warning', text]),
      ...((problem ?? preview) ? [] : [[this.isStale ? 'warning' : 'note', idle]]),
    ];
    // A screen reader would speak them again at each update of a run.
    if (messages.join() !== this.told)
      this.messages.replaceChildren(...messages.map(([kind, text]) => messageOf(`tierbook-${kind}`, text)));
    this.told = messages.join();
    this.onResult(explored);
  }
}
