import { describeCache, describeClearing } from '../charts/text/cache-usage';
import { CacheFolder, defaultCacheFolder, defaultCacheLimit } from '../experiments/cache-folder';
import { InputError } from '../schema/input-error';
import { Exit, ExitStatus } from './exit';
import { print } from './output';

/** What `TIERBOOK_CACHE_LIMIT` says. */
export function cacheLimit(): number {
  try {
    return defaultCacheLimit();
  } catch (error) {
    throw error instanceof InputError ? new Exit(ExitStatus.BadInput, `tierbook: ${error.message}`) : error;
  }
}

export async function cacheCommand({ clear, json }: { clear?: boolean; json?: boolean }): Promise<void> {
  const folder = new CacheFolder(defaultCacheFolder(), cacheLimit());
  const removed = clear ? await folder.clear() : undefined;
  const usage = await folder.usage();
  if (json)
    print(
      `${JSON.stringify({ folder: folder.path, limit: folder.limitBytes, ...usage, removed }, null, 2)}\n`,
    );
  else print(`${removed ? describeClearing(folder, removed) : describeCache(folder, usage)}\n`);
}
