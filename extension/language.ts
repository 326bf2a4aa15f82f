// Completion, hover, quick fixes and navigation, in the cells of Tierbook notebooks and nowhere else.
import * as vscode from 'vscode';
import { completeAt, type Completion } from '../core/language/complete';
import { fixesFor } from '../core/language/fixes';
import { hoverAt } from '../core/language/hover';
import { definitionAt, renameEdits, usesOf } from '../core/language/names';
import { type Edit, type Position, Source } from '../core/language/source';
import type { Place } from '../core/notebook/diagnostics';
import { withPlugins } from '../core/notebook/plugins/plugins';
import { Analysis } from './analysis';
import { CellMap } from './cell-map';
import { metersIn, problemsOf } from './findings';
import { registerOutline } from './outline';
import { NOTEBOOK_TYPE } from './serializer';

const SELECTOR: vscode.DocumentSelector = { notebookType: NOTEBOOK_TYPE, language: 'yaml' };
const { CompletionItemKind: ItemKind } = vscode;
const ITEM_KINDS: Record<Completion['kind'], vscode.CompletionItemKind> = {
  key: ItemKind.Property,
  value: ItemKind.Value,
  file: ItemKind.File,
  folder: ItemKind.Folder,
  snippet: ItemKind.Snippet,
};

/** A position in a cell, as one in the notebook's file. */
class Cursor {
  readonly source: Source;
  readonly at: Position;
  readonly map: CellMap;

  private constructor(
    readonly cell: vscode.NotebookCell,
    { line, character }: vscode.Position,
  ) {
    this.map = new CellMap(cell.notebook);
    this.source = new Source(this.map.codeCells(), metersIn(cell.notebook), this.map.folder);
    this.at = { line: this.map.firstLineOf(cell) + line, column: character };
  }

  static at(text: vscode.TextDocument, position: vscode.Position): Cursor | undefined {
    const cells = vscode.workspace.notebookDocuments.flatMap((document) => document.getCells());
    const cell = cells.find(({ document }) => document === text);
    return cell && new Cursor(cell, position);
  }

  /** With the names that the notebook's plugins add. */
  ask<T>(question: () => T): T {
    return withPlugins(Analysis.pluginsOf(this.cell.notebook), question);
  }

  locations(places: Place[]): vscode.Location[] {
    return places
      .flatMap((place) => this.map.locate(place) ?? [])
      .map(({ cell, range }) => new vscode.Location(cell.document.uri, range));
  }

  edit(edits: Edit[]): vscode.WorkspaceEdit {
    const all = new vscode.WorkspaceEdit();
    for (const { place, text } of edits)
      for (const { uri, range } of this.locations([place])) all.replace(uri, range, text);
    return all;
  }
}

const completion: vscode.CompletionItemProvider = {
  provideCompletionItems(text, position, _, { triggerCharacter }) {
    const before = text.lineAt(position.line).text.slice(0, position.character);
    const cursor =
      triggerCharacter === ' ' && !/[:,{-] $/.test(before) ? undefined : Cursor.at(text, position);
    const found = cursor?.ask(() => completeAt(cursor.source, cursor.at, cursor.map.folder));
    const range = found && cursor?.map.locate(found.place)?.range;
    const opening = range && /^['"]/.exec(text.getText(range))?.[0];
    return found?.items.map(({ label, kind, snippet, markdown, goesOn }, index) =>
      Object.assign(new vscode.CompletionItem(label, ITEM_KINDS[kind]), {
        range,
        insertText: new vscode.SnippetString(snippet),
        filterText: (opening ?? '') + label,
        sortText: String(index).padStart(5, '0'),
        documentation: markdown && new vscode.MarkdownString(markdown),
        command: goesOn ? { title: 'Suggest', command: 'editor.action.triggerSuggest' } : undefined,
      }),
    );
  },
};

const hover: vscode.HoverProvider = {
  provideHover(text, position) {
    const cursor = Cursor.at(text, position);
    const found = cursor?.ask(() => hoverAt(cursor.source, cursor.at));
    return (
      found &&
      new vscode.Hover(new vscode.MarkdownString(found.markdown), cursor?.map.locate(found.place)?.range)
    );
  },
};

const quickFixes: vscode.CodeActionProvider = {
  provideCodeActions(text, range, { diagnostics }) {
    const own = diagnostics.filter(({ source }) => source === 'Tierbook');
    const cursor = own.length > 0 ? Cursor.at(text, range.start) : undefined;
    if (cursor === undefined) return [];
    // The underlines may be a moment old, so the places come from the text as it is now.
    const analysis = Analysis.of(cursor.cell.notebook);
    return problemsOf(cursor.cell.notebook, analysis).flatMap((problem) => {
      const { cell, range: place } = analysis.map.locate(problem.place) ?? {};
      const shown = own.find(
        (each) => each.message === problem.message && each.range.start.line === place?.start.line,
      );
      return (shown && cell === cursor.cell ? fixesFor(cursor.source, problem) : []).map(
        ({ title, edit }, index) =>
          Object.assign(new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix), {
            edit: cursor.edit([edit]),
            diagnostics: [shown],
            isPreferred: index === 0,
          }),
      );
    });
  },
};

const navigation: vscode.DefinitionProvider & vscode.ReferenceProvider & vscode.RenameProvider = {
  provideDefinition(text, position) {
    const cursor = Cursor.at(text, position);
    const definition = cursor && definitionAt(cursor.source, cursor.at);
    return definition && cursor.locations([definition.place]);
  },
  provideReferences(text, position) {
    const cursor = Cursor.at(text, position);
    const definition = cursor && definitionAt(cursor.source, cursor.at);
    return definition && cursor.locations(usesOf(cursor.source, definition).map(({ place }) => place));
  },
  prepareRename(text, position) {
    const cursor = Cursor.at(text, position);
    const word = cursor?.source.wordAt(cursor.at);
    const definition = word && cursor?.source.definitionOf(word);
    if (!cursor || !definition) throw new Error('Only a name that this notebook defines can be renamed.');
    return { range: cursor.locations([word.place])[0].range, placeholder: definition.name };
  },
  provideRenameEdits(text, position, name) {
    const cursor = Cursor.at(text, position);
    const definition = cursor && definitionAt(cursor.source, cursor.at);
    return definition && cursor.edit(renameEdits(cursor.source, definition, name));
  },
};

export function registerLanguage(): vscode.Disposable {
  const { languages } = vscode;
  return vscode.Disposable.from(
    languages.registerCompletionItemProvider(SELECTOR, completion, ' ', '.', '/', '['),
    languages.registerHoverProvider(SELECTOR, hover),
    languages.registerCodeActionsProvider(SELECTOR, quickFixes, {
      providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
    }),
    languages.registerDefinitionProvider(SELECTOR, navigation),
    languages.registerReferenceProvider(SELECTOR, navigation),
    languages.registerRenameProvider(SELECTOR, navigation),
    registerOutline(SELECTOR),
  );
}
