import type { ActivationFunction } from 'vscode-notebook-renderer';
import {
  type HostMessage,
  type RendererMessage,
  REPORT_MIME,
  STACKS_MIME,
  type Stamped,
  VERDICTS_MIME,
} from '../core/charts/protocol';
import type { Report } from '../core/experiments/result';
import { element, type OutputView } from './dom';
import { ReportView } from './report-view';
import { StacksView } from './stacks-view';
import styles from './styles.css';
import { onThemeChange } from './theme';
import { registerToolkit } from './toolkit';
import { VerdictsView } from './verdicts-view';

export const activate: ActivationFunction = (context) => {
  registerToolkit();
  document.head.append(element('style', '', styles));
  const send: ((message: RendererMessage) => void) | undefined = context.postMessage?.bind(context);
  const views = new Map<string, OutputView<unknown>>();
  onThemeChange(() => views.forEach((view) => view.redraw?.()));

  let stale: string[] = [];
  const markStale = ({ root }: OutputView<unknown>): void =>
    void root.classList.toggle('tierbook-stale', stale.includes(root.dataset.stamp ?? ''));
  context.onDidReceiveMessage?.((message: HostMessage) => {
    if ('ended' in message) return views.get(message.outputId)?.show(message.ended);
    stale = message.stale;
    views.forEach(markStale);
  });
  send?.({ type: 'askStale' });

  const viewFor = (mime: string): OutputView<unknown> =>
    mime === VERDICTS_MIME
      ? new VerdictsView()
      : mime === STACKS_MIME
        ? new StacksView()
        : new ReportView(send);

  return {
    renderOutputItem(item, container): void {
      // An output is rendered again whenever a run finishes. Keeping its view keeps the user's choices.
      const isNew = !views.has(item.id);
      const view = views.get(item.id) ?? viewFor(item.mime);
      views.set(item.id, view);
      if (view.root.parentElement !== container) container.replaceChildren(view.root);
      const stamp = (item.metadata as Stamped | undefined)?.stamp;
      view.root.dataset.stamp = stamp;
      markStale(view);
      const data: unknown = item.json();
      view.show(data);
      const report = item.mime === REPORT_MIME ? (data as Report) : undefined;
      if (isNew && report?.status === 'running')
        send?.({ type: 'askEnded', outputId: item.id, stamp, name: report.name });
    },

    disposeOutputItem(id): void {
      for (const [viewId, view] of views) {
        if (id !== undefined && id !== viewId) continue;
        view.dispose?.();
        views.delete(viewId);
      }
    },
  };
};
