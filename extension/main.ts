import * as vscode from 'vscode';
import { RENDERER_ID, type RendererMessage } from '../core/charts/protocol';
import { registerCommands, withErrorMessage } from './commands';
import { handleButton } from './exports';
import { Kernel } from './kernel';
import { registerLanguage } from './language';
import { openLog } from './log';
import { endOf } from './outputs';
import { ProblemReporter } from './problems';
import { NOTEBOOK_TYPE, serializer } from './serializer';
import { Staleness } from './staleness';

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(openLog());
  const messaging = vscode.notebooks.createRendererMessaging(RENDERER_ID);
  const kernel = new Kernel(context.extension.id);
  const staleness = new Staleness(messaging);
  const onMessage = (message: RendererMessage, editor: vscode.NotebookEditor): unknown => {
    if (message.type === 'askStale') return staleness.refresh(editor.notebook);
    if (message.type !== 'askEnded')
      return withErrorMessage('export', () => handleButton(message, editor.notebook));
    const answer = endOf(message, editor.notebook);
    return answer && messaging.postMessage(answer, editor);
  };
  context.subscriptions.push(
    vscode.workspace.registerNotebookSerializer(NOTEBOOK_TYPE, serializer, { transientOutputs: true }),
    kernel,
    new ProblemReporter((document) => staleness.refresh(document)),
    staleness,
    messaging.onDidReceiveMessage(({ editor, message }) => onMessage(message as RendererMessage, editor)),
    registerLanguage(),
    registerCommands(context, kernel),
  );
}
