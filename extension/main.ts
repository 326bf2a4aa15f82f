import * as vscode from 'vscode';
import { RENDERER_ID, type RendererMessage } from '../core/charts/protocol';
import type { ExploreRequest } from '../core/explore/protocol';
import { registerCommands, withErrorMessage } from './commands';
import { Explorer } from './explorer';
import { handleButton } from './exports';
import { foldChecksOnOpening } from './folding';
import { Kernel } from './kernel';
import { registerLanguage } from './language';
import { openLog } from './log';
import { registerManual } from './manual';
import { endOf } from './outputs';
import { ProblemReporter } from './problems';
import { Runners } from './runners';
import { NOTEBOOK_TYPE, serializer } from './serializer';
import { Staleness } from './staleness';
import { Tabs } from './tabs';

type Message = RendererMessage | ExploreRequest;

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(openLog());
  const messaging = vscode.notebooks.createRendererMessaging(RENDERER_ID);
  const tabs = new Tabs();
  const runners = new Runners(tabs);
  const kernel = new Kernel(context.extension.id, runners);
  const explorer = new Explorer(messaging, runners, kernel);
  const staleness = new Staleness(messaging);
  const onMessage = (message: Message, editor: vscode.NotebookEditor): unknown => {
    if (message.type === 'explore') return explorer.answer(message, editor);
    if (message.type === 'askStale') {
      // The renderer has started anew, and has forgotten what it was exploring.
      explorer.stop((trial) => trial.editor === editor);
      return staleness.refresh(editor.notebook);
    }
    if (message.type !== 'askEnded')
      return withErrorMessage('export', () => handleButton(message, editor.notebook));
    const answer = endOf(message, editor.notebook);
    return answer && messaging.postMessage(answer, editor);
  };
  context.subscriptions.push(
    vscode.workspace.registerNotebookSerializer(NOTEBOOK_TYPE, serializer, { transientOutputs: true }),
    tabs,
    runners,
    kernel,
    explorer,
    tabs.onDidClose((document) => {
      kernel.stop(document);
      explorer.stop(({ editor }) => editor.notebook === document);
    }),
    new ProblemReporter(tabs, (document) => staleness.refresh(document)),
    staleness,
    messaging.onDidReceiveMessage(({ editor, message }) => onMessage(message as Message, editor)),
    foldChecksOnOpening(),
    registerLanguage(),
    registerManual(context),
    registerCommands(context, kernel),
  );
}
