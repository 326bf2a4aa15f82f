import { fstatSync, writeFileSync } from 'node:fs';
import { causeOf } from '../schema/input-error';
import { Exit, ExitStatus } from './exit';

const STDOUT = 1;

const complaintOf = (error: unknown): string =>
  `tierbook: cannot write to standard output: ${causeOf(error)}`;

/** Writes to standard output. To a file it goes directly, since Node's stream ignores a write that is cut short. */
export function print(text: string): void {
  try {
    if (fstatSync(STDOUT).isFile()) writeFileSync(STDOUT, text);
    else process.stdout.write(text);
  } catch (error) {
    throw new Exit(ExitStatus.Failure, complaintOf(error));
  }
}

/** Makes the command fail if its output is lost, unless a reader such as `head` has just stopped listening. */
export function watchOutput(): void {
  let hasFailed = false;
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (hasFailed || error.code === 'EPIPE') return;
    hasFailed = true;
    console.error(complaintOf(error));
    process.once('exit', () => (process.exitCode ||= ExitStatus.Failure));
  });
}
