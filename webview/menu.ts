import { element } from './dom';
import { button } from './toolkit';

export interface Action {
  label: string;
  hint: string;
  run: () => void;
}

/** A button that opens a list of actions above itself, where the output has room. */
export function menu(label: string, hint: string, actions: Action[]): HTMLElement {
  const items = actions.map((action) => {
    const item = element('button', '', action.label);
    Object.assign(item, { role: 'menuitem', title: action.hint, tabIndex: -1 });
    item.addEventListener('pointerenter', () => item.focus({ preventScroll: true }));
    item.addEventListener('click', () => {
      close();
      action.run();
    });
    return item;
  });
  const list = element('div', 'tierbook-menu-list', ...items);
  const opener = button(label, hint, () => (list.hidden ? open() : close()));
  const root = element('span', 'tierbook-menu', opener, list);
  Object.assign(list, { role: 'menu', ariaLabel: hint });
  opener.setAttribute('aria-haspopup', 'menu');

  const setOpen = (isOpen: boolean): void => {
    list.hidden = !isOpen;
    opener.setAttribute('aria-expanded', String(isOpen));
  };
  const open = (): void => {
    setOpen(true);
    items[0].focus({ preventScroll: true });
  };
  const close = (): void => {
    opener.focus({ preventScroll: true });
    setOpen(false);
  };
  setOpen(false);

  root.addEventListener('focusout', ({ relatedTarget }) => {
    if (!root.contains(relatedTarget as Node | null)) setOpen(false);
  });
  list.addEventListener('keydown', (event) => {
    const at = items.indexOf(event.target as HTMLButtonElement);
    const moves: Partial<Record<string, number>> = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 };
    const to = moves[event.key];
    if (to !== undefined) items.at(to % items.length)?.focus({ preventScroll: true });
    else if (event.key === 'Escape') close();
    else return;
    // The notebook has its own use for these keys.
    event.preventDefault();
    event.stopPropagation();
  });
  return root;
}
