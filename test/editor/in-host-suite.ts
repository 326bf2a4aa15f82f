// Runs inside the extension host, by the `run()` convention of @vscode/test-electron.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';

const fence = (yaml) => `\`\`\`yaml\n${yaml}\n\`\`\`\n`;
const QUICK = fence(
  'workload: w\n---\nexperiment: quick\nrun: w\non: optane-905p\nsweep: { workload.clients: [1, 2] }\nrequests: 1000',
);
const pathOf = (name) => join(vscode.workspace.workspaceFolders[0].uri.fsPath, name);

async function until(what, condition) {
  for (
    const start = Date.now();
    Date.now() - start < 60_000;
    await new Promise((resolve) => setTimeout(resolve, 10))
  ) {
    const value = condition();
    if (value) return value;
  }
  throw new Error(`gave up waiting for ${what}`);
}

async function open(name, content) {
  writeFileSync(pathOf(name), content);
  const notebook = await vscode.workspace.openNotebookDocument(vscode.Uri.file(pathOf(name)));
  await vscode.window.showNotebookDocument(notebook);
  return notebook;
}

async function replaceText(cell, text) {
  const edit = new vscode.WorkspaceEdit();
  edit.replace(cell.document.uri, new vscode.Range(0, 0, cell.document.lineCount, 0), text);
  assert.ok(await vscode.workspace.applyEdit(edit));
}

const textOf = (cell, item = 0) => Buffer.from(cell.outputs[0]?.items[item].data ?? []).toString();
const reportOf = (cell) => JSON.parse(textOf(cell) || 'null');

async function runAll(notebook) {
  await vscode.commands.executeCommand('notebook.execute');
  const last = notebook.getCells().findLast(({ kind }) => kind === vscode.NotebookCellKind.Code);
  await until('the last cell to end', () => last.executionSummary?.success !== undefined);
  return last;
}

const tests = {
  async 'Simulate runs a notebook that has only just been opened'() {
    let running;
    // When the host is busy, a click arrives together with the news of the editor.
    const listener = vscode.window.onDidChangeActiveNotebookEditor(() => {
      running ??= vscode.commands.executeCommand('tierbook.simulateAll');
    });
    const notebook = await open('sudden.tierbook', QUICK);
    await until('the editor', () => running).finally(() => listener.dispose());
    assert.equal(reportOf(notebook.cellAt(0))?.status, 'finished');
  },

  async 'a cell runs, with a report and a text fallback, and the file stays clean'() {
    const notebook = await open('quick.tierbook', QUICK);
    const cell = await runAll(notebook);
    assert.deepEqual(
      reportOf(cell).runs.map(({ result }) => result.metrics.requests),
      [1000, 1000],
    );
    assert.match(textOf(cell, 1), /Bandwidth/);
    assert.equal(notebook.isDirty, false);
  },

  async 'an edit that is undone saves the same bytes, in any encoding'() {
    const text = `---\ntierbook: 1\n---\n\n\n# Größe  \n${QUICK}\n\nno last newline`;
    const crlf = text.replaceAll('\n', '\r\n');
    const files = [
      Buffer.from(text),
      Buffer.from(`\uFEFF${crlf}`),
      Buffer.from(`\uFEFF${crlf}`, 'utf16le'),
      Buffer.from(text, 'latin1'),
    ];
    for (const [index, bytes] of files.entries()) {
      const notebook = await open(`encoded-${index}.tierbook`, bytes);
      const before = notebook.cellAt(1).document.getText();
      await replaceText(notebook.cellAt(1), 'workload: other');
      await notebook.save();
      assert.notDeepEqual(readFileSync(notebook.uri.fsPath), bytes);
      await replaceText(notebook.cellAt(1), before);
      await notebook.save();
      assert.deepEqual(readFileSync(notebook.uri.fsPath), bytes);
    }
  },

  async 'a damaged file opens with all its text and an error'() {
    const notebook = await open(
      'damaged.tierbook',
      '---\ntierbook: 7\n---\nProse\n```yaml\nworkload: cut off',
    );
    const text = notebook
      .getCells()
      .map(({ document }) => document.getText())
      .join('\n');
    assert.match(text, /tierbook: 7[^]*Prose[^]*workload: cut off/);
    const [first] = await until('a diagnostic', () => {
      const found = vscode.languages.getDiagnostics(notebook.cellAt(0).document.uri);
      return found.length > 0 && found;
    });
    assert.match(first.message, /format version 7/);
  },

  async 'an error is underlined in its cell, and stops only what depends on it'() {
    const broken = fence('hierarchy: h\nlayers:\n  - cache: { evicton: lru }\n  - device: optane-905p');
    const notebook = await open(
      'error.tierbook',
      `# Title\n\n${broken}\n${fence('experiment: e\nrun: w\non: h')}\n${QUICK}`,
    );
    const last = await runAll(notebook);
    const [{ range, message }] = vscode.languages.getDiagnostics(notebook.cellAt(1).document.uri);
    assert.equal(notebook.cellAt(1).document.getText(range), 'evicton');
    assert.equal(textOf(notebook.cellAt(2), 1), `Cell 2, line 3: ${message}`);
    assert.equal(last.executionSummary.success, true);
  },

  async "a result's warning is underlined at its experiment, and its quick fix writes the remedy"() {
    const head = 'workload: w\n---\nexperiment: short\nrun: w\non: [optane-905p, sata-ssd]\n';
    const cell = await runAll(await open('short.tierbook', fence(`${head}requests: 50`)));
    const warnings = () =>
      vscode.languages.getDiagnostics(cell.document.uri).filter(({ message }) => /few samples/.test(message));
    const { range } = await until('the warning', () => warnings()[0]);
    assert.equal(cell.document.getText(range), 'short');
    const fixes = await vscode.commands.executeCommand(
      'vscode.executeCodeActionProvider',
      cell.document.uri,
      range,
    );
    assert.ok(
      await vscode.workspace.applyEdit(fixes.find(({ title }) => title === 'Set requests: 1000').edit),
    );
    assert.equal(cell.document.getText(), `${head}requests: 1000`);
    await until('the warning to go', () => warnings().length === 0);
    await cell.notebook.save();
  },

  async 'points arrive as they finish, Stop ends an endless run, and the kernel runs again'() {
    const endless =
      'workload: w\nrate: 1/s\n---\nexperiment: e\nrun: w\non: optane-905p\nsweep: { workload.rate: [1/s, 50k/s] }\nduration: 3d';
    const notebook = await open('endless.tierbook', fence(endless));
    const cell = notebook.cellAt(0);
    void vscode.commands.executeCommand('notebook.execute');
    await until('the first point', () => reportOf(cell)?.runs[0].result);
    assert.equal(reportOf(cell).status, 'running');
    const start = Date.now();
    await vscode.commands.executeCommand('notebook.cancelExecution');
    await until('the stop', () => reportOf(cell).status === 'stopped' && cell.executionSummary?.timing);
    console.log(`Stop took ${Date.now() - start} ms`);
    await replaceText(cell, endless.replace('3d', '2s'));
    await notebook.save();
    assert.equal(reportOf(await runAll(notebook)).status, 'finished');
  },

  async 'an error is underlined while another cell runs'() {
    const settings = vscode.workspace.getConfiguration('tierbook');
    await settings.update('jobs', 6, vscode.ConfigurationTarget.Global);
    const endless = fence('experiment: e\nrun: w\non: optane-905p\nrepeat: 6\nduration: 3d');
    const notebook = await open('busy.tierbook', `${fence('workload: w')}\n${endless}`);
    const [edited, running] = notebook.getCells();
    void vscode.commands.executeCommand('notebook.execute');
    try {
      await until('some progress', () => reportOf(running)?.progress > 0);
      await replaceText(edited, 'workload: w\nclents: 2');
      await until('a diagnostic', () => vscode.languages.getDiagnostics(edited.document.uri).length > 0);
      assert.equal(reportOf(running).status, 'running');
    } finally {
      await vscode.commands.executeCommand('notebook.cancelExecution');
      await notebook.save();
      await settings.update('jobs', undefined, vscode.ConfigurationTarget.Global);
    }
  },

  async 'a name leads to its cell, is explained, and is renamed in every cell'() {
    const notebook = await open(
      'names.tierbook',
      `${fence('workload: w')}\nProse\n\n${fence('experiment: e\nrun: w\non: sata-ssd')}`,
    );
    const ask = (what, ...more) =>
      vscode.commands.executeCommand(
        `vscode.execute${what}Provider`,
        notebook.cellAt(2).document.uri,
        new vscode.Position(1, 5),
        ...more,
      );
    assert.equal(String((await ask('Definition'))[0].uri), String(notebook.cellAt(0).document.uri));
    assert.match((await ask('Hover'))[0].contents[0].value, /workload: w/);
    await vscode.workspace.applyEdit(await ask('DocumentRename', 'reads'));
    await notebook.save();
    assert.match(readFileSync(notebook.uri.fsPath, 'utf8'), /workload: reads\n[^]*run: reads\n/);
  },

  async 'every command in the manifest is registered'() {
    const { contributes } = vscode.extensions.getExtension('tierbook.tierbook').packageJSON;
    const registered = await vscode.commands.getCommands();
    assert.deepEqual(
      contributes.commands.filter(({ command }) => !registered.includes(command)),
      [],
    );
  },

  async 'other YAML files get none of this'() {
    writeFileSync(pathOf('other.yaml'), 'workload: w\nclents: 1\npattern: ');
    const { uri } = await vscode.workspace.openTextDocument(pathOf('other.yaml'));
    const { items } = await vscode.commands.executeCommand(
      'vscode.executeCompletionItemProvider',
      uri,
      new vscode.Position(2, 9),
    );
    assert.deepEqual(
      [items.filter(({ label }) => label === 'zipf'), vscode.languages.getDiagnostics(uri)],
      [[], []],
    );
  },

  async 'a notebook made from a trace runs by itself, and replaces no file'() {
    const rows = Array.from({ length: 3000 }, (_, i) => `read,${((i * i) % 499) * 4096},4096\n`);
    writeFileSync(pathOf('mine.csv'), `op,offset,size\n${rows.join('')}`);
    writeFileSync(pathOf('mine.tierbook'), 'taken');
    await vscode.commands.executeCommand('tierbook.fromTrace', vscode.Uri.file(pathOf('mine.csv')));
    const { notebook } = vscode.window.activeNotebookEditor;
    const cells = notebook.getCells().filter(({ kind }) => kind === vscode.NotebookCellKind.Code);
    await until('every cell to succeed', () => cells.every((cell) => cell.executionSummary?.success));
    assert.equal(reportOf(cells.at(-1)).runs[0].result.metrics.requests, 3000);
    assert.deepEqual(
      [notebook.uri.fsPath, readFileSync(pathOf('mine.tierbook'), 'utf8')],
      [pathOf('mine-2.tierbook'), 'taken'],
    );
  },

  async 'Open the Tour opens a copy that runs, trace and all'() {
    await vscode.commands.executeCommand('tierbook.openTour');
    const last = await runAll(vscode.window.activeNotebookEditor.notebook);
    assert.equal(reportOf(last).runs[0].result.traces[0].file, 'sqlite-orders.csv');
  },

  async 'New Notebook opens an example that runs'() {
    await vscode.commands.executeCommand('tierbook.newNotebook');
    const { notebook } = vscode.window.activeNotebookEditor;
    assert.ok(notebook.isUntitled);
    assert.equal((await runAll(notebook)).executionSummary.success, true);
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  },
};

export async function run() {
  const results = {};
  for (const [name, body] of Object.entries(tests)) {
    results[name] = await body().then(
      () => 'passed',
      (error) => String(error.stack),
    );
  }
  writeFileSync(pathOf('results.json'), JSON.stringify(results));
}
