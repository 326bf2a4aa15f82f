// Chooses how each group of runs comes by its trace: from a form kept earlier, from another thread, or by parsing it.
import { rm, stat, statfs } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { sum } from '../engine/statistics';
import type { FilePlan } from '../workloads/traces/kept/file';
import { closeRing, newRing } from '../workloads/traces/kept/ring';
import type { Origin, ParseTask, Supply } from '../workloads/traces/kept/supply';
import { type Board, closeBoard, newBoard } from '../workloads/traces/table/pieces';
import { touch, TRACES } from './cache-folder';
import { temporaryFor } from './files';
import { fingerprint, type ResultCache } from './result-cache';
import type { TraceNeeds } from './trace-needs';

/** Smaller files are parsed in less time than a second thread takes to start. */
const THREADED_BYTES = 2 ** 21;
/** With so many threads scanning its text, the one that numbers a trace's keys is never kept waiting. */
const MOST_HELPERS = 3;
/** One trace may take this share of the cache's limit, and of the disk's free space. */
const LARGEST_SHARE = 0.5;

/** Runs a group, and gives undefined if the supply was lost. */
type Use<T> = (supply: Supply | undefined) => Promise<T | undefined>;

export interface Demand extends TraceNeeds {
  /** Whether other groups will want the same. */
  isShared: boolean;
  /** How many jobs would be idle while the trace is parsed, besides the one that parses it. */
  spareJobs: number;
}

export interface SupplierParts {
  cache: ResultCache | undefined;
  /** Runs the task on a worker. It rejects if the trace is bad, or the worker dies. */
  parse(task: ParseTask): Promise<Origin | undefined>;
  /** Has a worker scan pieces of text, until the board is closed. */
  help(board: Board): Promise<void>;
  prune(): Promise<void>;
}

/** Equal where the same pages would serve. How fast and how often a trace is replayed is no part of them. */
export function pagesOf({ trace, unit }: TraceNeeds): string {
  return JSON.stringify([{ ...trace, loop: undefined, speed: undefined }, unit]);
}

const nameOf = (needs: TraceNeeds): string =>
  JSON.stringify([pagesOf(needs), needs.trace.trace.map(fingerprint)]);

async function freeBytesAt(path: string): Promise<number> {
  try {
    const { bavail, bsize } = await statfs(path);
    return bavail * bsize;
  } catch {
    return dirname(path) === path ? Infinity : freeBytesAt(dirname(path));
  }
}

const sizeOf = (path: string): Promise<number> =>
  stat(path).then(
    ({ size }) => size,
    () => 0,
  );

export class TraceSupplier {
  /** Groups come trace by trace, so only the latest that was parsed ahead is remembered. */
  private ahead: { name: string; origin: Promise<Origin | undefined> } | undefined;
  /** The traces that have turned out to have too many keys to number. */
  private readonly unnumbered = new Set<string>();
  /** The files that a worker is writing. */
  private readonly begun = new Set<string>();

  constructor(private readonly parts: SupplierParts) {}

  /** A supply only saves time. So each way that fails gives place to a plainer one, and the last is none at all. */
  async supply<T>(demand: Demand, use: Use<T>, signal?: AbortSignal): Promise<T | undefined> {
    const name = nameOf(demand);
    for (const numbersKeys of this.unnumbered.has(name) ? [false] : [true, false]) {
      const result = await this.attempt(
        numbersKeys ? demand : { ...demand, need: 'requests' },
        numbersKeys,
        (supply) => (signal?.aborted ? Promise.resolve(undefined) : use(supply)),
      );
      if (signal?.aborted) this.ahead = undefined;
      if (result !== undefined || signal?.aborted) return result;
      this.unnumbered.add(name);
    }
    return use(undefined);
  }

  private async attempt<T>(demand: Demand, numbersKeys: boolean, use: Use<T>): Promise<T | undefined> {
    const { trace, unit, need, isReadWhole, isReadOnce, isShared } = demand;
    const isWorthThreads = sum(await Promise.all(trace.trace.map(sizeOf))) >= THREADED_BYTES;
    const spareJobs = isWorthThreads ? demand.spareJobs : 0;
    const from = (origin: Origin): Promise<T | undefined> => use({ ...origin, unit, need });
    const takesNumbers = need !== 'requests';
    if (!isReadWhole) return from({ from: 'trace', numbersKeys: takesNumbers });

    const path = this.pathOf(demand);
    if (path !== undefined && (await touch(path))) {
      const result = await from({ from: 'file', path });
      if (result !== undefined) return result;
      this.ahead = undefined;
      await rm(path, { force: true }).catch(() => undefined);
    }
    const isParsedAhead = takesNumbers
      ? isShared || !isReadOnce
      : demand.needsFootprint && path !== undefined;
    if (isParsedAhead && numbersKeys)
      return from(
        (await this.parseAhead({ ...demand, spareJobs }, path)) ?? {
          from: 'trace',
          numbersKeys: takesNumbers,
        },
      );

    return this.keeping(path, async (file) => {
      const parsing = { file, numbersKeys: numbersKeys && (takesNumbers || file !== undefined) };
      if (!isReadOnce || spareJobs === 0) return from({ from: 'trace', ...parsing });
      const [ring, board] = [newRing(), newBoard()];
      const parsed = this.parse({ trace, unit, need, ring, board, ...parsing }, spareJobs - 1).then(
        () => true,
        () => false,
      );
      void parsed.then(() => closeRing(ring));
      const result = await from({ from: 'ring', ring, board }).finally(() => closeRing(ring));
      // The run must meet a fault in the trace for itself, to report it.
      return (await parsed) ? result : (result ?? use(undefined));
    });
  }

  /** Parses the whole trace once for all who want it: into the cache, or failing that into memory. */
  private parseAhead(demand: Demand, path: string | undefined): Promise<Origin | undefined> {
    const { trace, unit, need } = demand;
    const name = `${need} ${nameOf(demand)}`;
    const parse = (file?: FilePlan): Promise<Origin | undefined> =>
      this.parse({ trace, unit, need, numbersKeys: true, file, board: newBoard() }, demand.spareJobs);
    const anywhere = async (): Promise<Origin | undefined> =>
      (await this.keeping(path, (file) => (file ? parse(file) : Promise.resolve(undefined)))) ??
      (need === 'lean' ? parse() : undefined);
    if (this.ahead?.name !== name) {
      const ahead = { name, origin: anywhere().catch(() => undefined) };
      this.ahead = ahead;
      // A file is looked for afresh each time, since it may be pruned.
      void ahead.origin.then(
        (origin) => origin?.from === 'file' && this.ahead === ahead && (this.ahead = undefined),
      );
    }
    return this.ahead.origin;
  }

  private parse(task: ParseTask, spareJobs: number): Promise<Origin | undefined> {
    const parsed = this.parts.parse(task).finally(() => closeBoard(task.board));
    for (let i = 0; i < Math.min(MOST_HELPERS, spareJobs); i++)
      this.parts.help(task.board).catch(() => undefined);
    return parsed;
  }

  /** Lets `work` write the file, unless other work is at it, and then clears up. */
  private async keeping<T>(path: string | undefined, work: (file?: FilePlan) => Promise<T>): Promise<T> {
    const folder = this.parts.cache?.folder;
    if (!folder || path === undefined || this.begun.has(path)) return work();
    this.begun.add(path);
    const temporary = temporaryFor(path);
    try {
      await folder.removeAbandoned().catch(() => undefined);
      const maxBytes = LARGEST_SHARE * Math.min(folder.limitBytes, await freeBytesAt(folder.path));
      return await work({ path, temporary, maxBytes });
    } finally {
      this.begun.delete(path);
      await rm(temporary, { force: true }).catch(() => undefined);
      folder.added(await sizeOf(path));
      await this.parts.prune();
    }
  }

  private pathOf(demand: Demand): string | undefined {
    const { cache } = this.parts;
    return (
      cache && join(cache.folder.path, TRACES, `${cache.hashOf(pagesOf(demand), demand.trace.trace)}.pages`)
    );
  }
}
