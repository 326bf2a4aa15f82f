// The entry point of a worker thread.
import { setFlagsFromString } from 'node:v8';
import { workerData } from 'node:worker_threads';
import workerpool from 'workerpool';
import type { RunSpec } from '../notebook/run-spec';
import { causeOf, InputError } from '../schema/input-error';
import { SupplyLost } from '../workloads/traces/kept/sections';
import { parse, type Supply } from '../workloads/traces/kept/supply';
import { type Board, PieceHelper } from '../workloads/traces/table/pieces';
import { TooCostly } from './forecast';
import type { Outcome } from './result';
import { simulateGroup } from './simulate';

const PROGRESS_INTERVAL_MS = 100;

/** Lets the compiler inline a whole path through the simulator's small methods, which is worth about 10%. */
function tuneCompiler(): void {
  if ((workerData as { ownsProcess?: boolean } | null)?.ownsProcess)
    setFlagsFromString('--max-inlined-bytecode-size-cumulative=4000');
}

/** Undefined if the supply was lost. */
function run(specs: RunSpec[], supply?: Supply): Outcome[] | undefined {
  // No sooner, since workers that start after it can use no cached bytecode.
  tuneCompiler();
  let toldAt = performance.now();
  const onProgress = (share: number, notice?: string): void => {
    if (notice !== undefined) return workerpool.workerEmit(notice);
    if (performance.now() - toldAt < PROGRESS_INTERVAL_MS) return;
    toldAt = performance.now();
    workerpool.workerEmit(share);
  };
  try {
    return simulateGroup(specs, onProgress, supply).map((result) => ({ result }));
  } catch (error) {
    if (error instanceof SupplyLost) return undefined;
    if (error instanceof TooCostly && specs.length > 1) return specs.flatMap((spec) => run([spec]) ?? []);
    const failure =
      error instanceof InputError
        ? { message: error.message, isBadInput: true, place: error.place }
        : { message: `the simulator failed: ${causeOf(error)}`, isBadInput: false };
    return specs.map(() => ({ failure }));
  }
}

workerpool.worker({ run, parse, help: (board: Board) => new PieceHelper(board).helpToTheEnd() });
