import * as vscode from 'vscode';
import type { Runner } from '../core/experiments/runner';
import { newRunner } from './simulator';
import type { Tabs } from './tabs';

/** An idle worker keeps the memory of what it ran, so one that has run for longer than this is replaced. */
const MAX_BUSY_MS = 10_000;

/** Keeps a runner ready while a notebook is open, so that a run waits for no worker to start and compile. */
export class Runners implements vscode.Disposable {
  private spare: { runner: Runner; busyMs: number } | undefined;
  private readonly listeners: vscode.Disposable;
  private isDisposed = false;

  constructor(private readonly tabs: Tabs) {
    this.listeners = vscode.Disposable.from(
      tabs.onDidOpen(() => this.restock()),
      tabs.onDidClose(() => this.restock()),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (!change.affectsConfiguration('tierbook')) return;
        this.dropSpare();
        this.restock();
      }),
    );
    this.restock();
  }

  dispose(): void {
    this.isDisposed = true;
    this.listeners.dispose();
    this.dropSpare();
  }

  /** Lends a runner for `work` alone. `signal` must be the one that its runs are given. */
  async lend<T>(signal: AbortSignal, work: (runner: Runner) => Promise<T>): Promise<T> {
    const { runner, busyMs } = this.spare ?? { runner: newRunner(), busyMs: 0 };
    this.spare = undefined;
    const startMs = performance.now();
    try {
      return await work(runner);
    } finally {
      const used = { runner, busyMs: busyMs + performance.now() - startMs };
      if (signal.aborted || used.busyMs > MAX_BUSY_MS || this.spare) void runner.close();
      else this.spare = used;
      this.restock();
    }
  }

  private restock(): void {
    if (this.isDisposed || !this.tabs.isAnyOpen) this.dropSpare();
    else this.spare ??= { runner: newRunner(), busyMs: 0 };
  }

  private dropSpare(): void {
    void this.spare?.runner.close();
    this.spare = undefined;
  }
}
