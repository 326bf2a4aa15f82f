// For the build: runs a bundle with the arguments that follow it, and saves the bytecode of all that it compiled on the way.
import { resolve } from 'node:path';
import { runBundle } from './code-cache';

process.on('exit', runBundle(resolve(process.argv.splice(2, 1)[0])));
// A worker would wait for its tasks.
process.channel?.unref();
