import { printable } from '../charts/text/terminal';
import type { Report } from '../experiments/result';
import type { Runner } from '../experiments/runner';
import { countdown } from '../experiments/time-left';
import type { Plan } from '../notebook/plan';

/** One line on standard error: rewritten in place on a terminal, and repeated now and then in a log. */
class Progress {
  private readonly isTerminal = process.stderr.isTTY;
  private readonly intervalMs = this.isTerminal ? 100 : 10_000;
  private readonly told = new Set<string>();
  private readonly timeLeftAt = countdown();
  private shownAt = performance.now();

  update({ name, runs, progress, notices = [] }: Report): void {
    for (const notice of notices.filter((each) => !this.told.has(each))) {
      this.told.add(notice);
      this.clear();
      process.stderr.write(`${printable(`${name}: warning: ${notice}`)}\n`);
    }
    const timeLeft = this.timeLeftAt(progress);
    if (performance.now() - this.shownAt < this.intervalMs) return;
    this.shownAt = performance.now();
    const done = runs.filter(({ result, failure }) => result ?? failure).length;
    const line = `${printable(name)}: ${done} of ${runs.length} runs, ${Math.floor(progress * 100)}%${timeLeft ? `, ${timeLeft}` : ''}`;
    this.clear();
    process.stderr.write(this.isTerminal ? line.slice(0, process.stderr.columns - 1) : `${line}\n`);
  }

  clear(): void {
    if (this.isTerminal) process.stderr.write('\r\x1b[K');
  }
}

export async function runWithProgress(runner: Runner, plan: Plan): Promise<Report> {
  const progress = new Progress();
  const report = await runner.run(plan, { onUpdate: (update) => progress.update(update) });
  progress.clear();
  return report;
}
