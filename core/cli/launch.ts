// The entry point of the command, and of its worker threads.
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { runBundle } from './code-cache';

runBundle(join(__dirname, isMainThread ? 'command.js' : 'worker.js'));
