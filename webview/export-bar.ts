import { EXPORT_FORMATS, type ExportFormat, type ButtonMessage, type Shown } from '../core/charts/protocol';
import { element } from './dom';
import { type Action, menu } from './menu';
import { button } from './toolkit';

const USUAL_FORMATS: ExportFormat[] = ['png', 'pdf'];

/** The usual ways to take a chart away, and a menu of the others. Without `send` there is no extension to save files. */
export function exportBar(
  copyChart: () => void,
  shown: () => Shown,
  send?: (message: ButtonMessage) => void,
): HTMLElement {
  const bar = element(
    'div',
    'tierbook-exports',
    button('Copy chart', 'Copy the chart as a picture', copyChart),
  );
  if (!send) return bar;
  const saving = (format: ExportFormat): Action => ({
    label: format.toUpperCase(),
    hint: `Export as ${format.toUpperCase()}`,
    run: () => send({ type: 'export', format, ...shown() }),
  });
  bar.append(
    ...USUAL_FORMATS.map(saving).map(({ label, hint, run }) => button(label, hint, run)),
    menu('More…', 'More ways to export', [
      {
        label: 'Copy data',
        hint: 'Copy the data, to paste into a spreadsheet',
        run: () => send({ type: 'copyData', ...shown() }),
      },
      ...EXPORT_FORMATS.filter((format) => !USUAL_FORMATS.includes(format))
        .map(saving)
        .map((action) => ({ ...action, label: `Export as ${action.label}` })),
      {
        label: 'Size of pictures…',
        hint: 'Choose the width and resolution of exported pictures',
        run: () => send({ type: 'chooseSize' }),
      },
    ]),
  );
  return bar;
}
