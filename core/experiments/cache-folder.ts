// The folder that results and parsed traces are kept in, and its limit on size.
import { appendFile, readdir, readFile, rm, rmdir, stat, utimes } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { sum } from '../engine/statistics';
import { bytes, parseWith } from '../schema/fields';
import { causeOf, InputError } from '../schema/input-error';
import { writeAtomically } from './files';

export const DEFAULT_CACHE_LIMIT_BYTES = 5e9;
export const TRACES = 'traces';
/** Pruning goes this far below the limit, so that it is seldom needed. */
const PRUNED_SHARE = 0.9;
/** A temporary file that has not been written for this long was left by a process that died. */
const ABANDONED_MS = 600_000;
/** Lines of bytes that add up to the folder's size, which saves looking at every file after every run. */
const TALLY = 'size';
/** Fewer files than this are looked at in no time, and need no tally. */
const TALLIED_FILES = 200;

/** The folder may be one of the user's own, so nothing but these is ever counted or removed. */
const OWN_FOLDER = new RegExp(`^([0-9a-f]{2}|${TRACES})$`);
const OWN_FILE = /^[0-9a-f]{62}$|^[0-9a-f]{64}\.pages$/;
const OWN_TEMPORARY = /^\.[0-9a-f-]{36}\.tmp$/;
const OWN_TALLY = /^(\d+\n)*$/;

export interface Amount {
  count: number;
  bytes: number;
}

export interface CacheUsage {
  results: Amount;
  traces: Amount;
}

interface Item {
  path: string;
  kind: keyof CacheUsage | 'temporary';
  bytes: number;
  usedMs: number;
}

export function defaultCacheFolder(): string {
  const { TIERBOOK_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return TIERBOOK_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'tierbook');
}

/** A limit as the user wrote it, in the variable or the setting that `source` names. */
export function parseCacheLimit(text: string, source: string): number {
  try {
    return parseWith(bytes(), text.trim());
  } catch (error) {
    const [first] = error instanceof AggregateError ? (error.errors as unknown[]) : [error];
    throw new InputError(`${source} ${causeOf(first)}`);
  }
}

export function defaultCacheLimit(): number {
  const { TIERBOOK_CACHE_LIMIT } = process.env;
  return TIERBOOK_CACHE_LIMIT
    ? parseCacheLimit(TIERBOOK_CACHE_LIMIT, 'TIERBOOK_CACHE_LIMIT')
    : DEFAULT_CACHE_LIMIT_BYTES;
}

/**
 * Marks a file as just used, by its time of access, and says whether it is there. A cache that is read-only can still be read.
 * The time of writing must be set too, and is cut to a whole second, which setting it again leaves as it is.
 */
export async function touch(path: string): Promise<boolean> {
  const stats = await stat(path).catch(() => undefined);
  if (stats) await utimes(path, new Date(), Math.floor(stats.mtimeMs / 1000)).catch(() => undefined);
  return stats !== undefined;
}

const isAbandoned = ({ kind, usedMs }: Item): boolean =>
  kind === 'temporary' && usedMs < Date.now() - ABANDONED_MS;

const amountOf = (items: Item[]): Amount => ({
  count: items.length,
  bytes: sum(items.map((item) => item.bytes)),
});

const usageOf = (items: Item[]): CacheUsage => ({
  results: amountOf(items.filter(({ kind }) => kind === 'results')),
  traces: amountOf(items.filter(({ kind }) => kind === 'traces')),
});

/** Any number of processes can share one. */
export class CacheFolder {
  private untalliedBytes = 0;

  constructor(
    readonly path: string = defaultCacheFolder(),
    readonly limitBytes: number = defaultCacheLimit(),
  ) {}

  async usage(): Promise<CacheUsage> {
    return usageOf(await this.items());
  }

  /** Returns what it removed. */
  async clear(): Promise<CacheUsage> {
    const items = await this.items();
    for (const { path } of items) await rm(path, { force: true });
    if (OWN_TALLY.test((await this.tally()) ?? '')) await rm(join(this.path, TALLY), { force: true });
    // One that also holds something of the user's stays.
    for (const folder of await this.folders()) await rmdir(join(this.path, folder)).catch(() => undefined);
    return usageOf(items);
  }

  /** Removes the halves of traces that interrupted commands have left, which no tally counts. */
  async removeAbandoned(): Promise<void> {
    for (const item of await this.items([TRACES]))
      if (isAbandoned(item)) await rm(item.path, { force: true });
  }

  added(sizeBytes: number): void {
    this.untalliedBytes += sizeBytes;
  }

  /** If what was added has taken the folder past its limit, removes what was used longest ago. */
  async prune({ sparesResults = false } = {}): Promise<void> {
    const addedBytes = this.untalliedBytes;
    if (addedBytes === 0) return;
    this.untalliedBytes = 0;
    const tally = await this.tally();
    const isOwn = OWN_TALLY.test(tally ?? '');
    const lines = isOwn ? tally?.split('\n') : undefined;
    if (lines && lines.length < 10_000 && sum(lines.map(Number)) + addedBytes <= this.limitBytes)
      return appendFile(join(this.path, TALLY), `${addedBytes}\n`);

    const items = (await this.items()).sort((a, b) => a.usedMs - b.usedMs);
    let totalBytes = amountOf(items).bytes;
    const mostBytes = totalBytes > this.limitBytes ? PRUNED_SHARE * this.limitBytes : Infinity;
    for (const item of items) {
      const { path, kind } = item;
      const isSurplus = totalBytes > mostBytes && !(sparesResults && kind === 'results');
      if (kind === 'temporary' ? !isAbandoned(item) : !isSurplus) continue;
      await rm(path, { force: true });
      totalBytes -= item.bytes;
    }
    if (isOwn && (tally !== undefined || items.length >= TALLIED_FILES))
      await writeAtomically(join(this.path, TALLY), `${totalBytes}\n`);
  }

  private tally(): Promise<string | undefined> {
    return readFile(join(this.path, TALLY), 'latin1').catch(() => undefined);
  }

  private async folders(): Promise<string[]> {
    return (await readdir(this.path).catch(() => [])).filter((name) => OWN_FOLDER.test(name));
  }

  private async items(folders?: string[]): Promise<Item[]> {
    const items: Item[] = [];
    for (const folder of folders ?? (await this.folders())) {
      const names = await readdir(join(this.path, folder)).catch(() => []);
      const own = names.filter((name) => OWN_FILE.test(name) || OWN_TEMPORARY.test(name));
      await Promise.all(
        own.map(async (name) => {
          const path = join(this.path, folder, name);
          const kind = OWN_TEMPORARY.test(name) ? 'temporary' : folder === TRACES ? 'traces' : 'results';
          const stats = await stat(path).catch(() => undefined);
          if (stats?.isFile())
            items.push({ path, kind, bytes: stats.size, usedMs: Math.max(stats.atimeMs, stats.mtimeMs) });
        }),
      );
    }
    return items;
  }
}
