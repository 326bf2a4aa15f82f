import type { ActivationFunction, OutputItem } from 'vscode-notebook-renderer';
import {
  type HostMessage,
  type RendererMessage,
  PROBLEMS_MIME,
  REPORT_MIME,
  STACKS_MIME,
  type Stamped,
  VERDICTS_MIME,
} from '../core/charts/protocol';
import type { Report } from '../core/experiments/result';
import type { ExploreAnswer, ExploreRequest } from '../core/explore/protocol';
import { element, type OutputView } from './dom';
import exploreStyles from './explore.css';
import { ProblemsView } from './problems-view';
import { ReportView } from './report-view';
import { StacksView } from './stacks-view';
import styles from './styles.css';
import { onThemeChange } from './theme';
import { registerToolkit } from './toolkit';
import { VerdictsView } from './verdicts-view';

/** The notebook also acts on a plain Enter, by moving the focus to the output's first control. */
function keepEnter(event: KeyboardEvent): void {
  if (event.key === 'Enter' && !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey))
    event.stopPropagation();
}

export const activate: ActivationFunction = (context) => {
  registerToolkit();
  document.head.append(element('style', '', styles, exploreStyles));
  const send: ((message: RendererMessage | ExploreRequest) => void) | undefined =
    context.postMessage?.bind(context);
  const views = new Map<string, OutputView<unknown>>();
  onThemeChange(() => views.forEach((view) => view.redraw?.()));

  let stale: string[] = [];
  const markStale = (view: OutputView<unknown>): void => {
    const isStale = stale.includes(view.root.dataset.stamp ?? '');
    view.root.classList.toggle('tierbook-stale', isStale);
    view.setStale?.(isStale);
  };
  context.onDidReceiveMessage?.((message: HostMessage | ExploreAnswer) => {
    if ('stale' in message) {
      stale = message.stale;
      return views.forEach(markStale);
    }
    const view = views.get(message.outputId);
    if ('ended' in message) view?.show(message.ended);
    else if (view instanceof ReportView) view.receive(message);
  });
  send?.({ type: 'askStale' });

  const viewFor = ({ mime, id }: OutputItem): OutputView<unknown> => {
    if (mime === VERDICTS_MIME) return new VerdictsView();
    if (mime === STACKS_MIME) return new StacksView();
    return mime === PROBLEMS_MIME ? new ProblemsView() : new ReportView(id, send);
  };

  return {
    renderOutputItem(item, container): void {
      // An output is rendered again whenever a run finishes. Keeping its view keeps the user's choices.
      const isNew = !views.has(item.id);
      const view = views.get(item.id) ?? viewFor(item);
      views.set(item.id, view);
      view.root.addEventListener('keydown', keepEnter);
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
