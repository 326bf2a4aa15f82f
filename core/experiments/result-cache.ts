import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { RunSpec } from '../notebook/run-spec';
import { traceFilesOf } from '../workloads/spec';
import { CacheFolder, DEFAULT_CACHE_LIMIT_BYTES, touch } from './cache-folder';
import { writeAtomically } from './files';
import type { RunResult } from './result';

export { defaultCacheFolder } from './cache-folder';

const sha256 = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');

/** Changes whenever the file does, without reading what may be gigabytes. */
export function fingerprint(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.size} ${stats.mtimeNs} ${stats.ctimeNs} ${stats.ino}` : 'missing';
}

/** Results on disk, by a hash of their inputs and of the simulator's code. Safe to delete at any time. */
export class ResultCache {
  readonly folder: CacheFolder;
  private readonly simulatorHash: string;

  constructor(folder: string, workerScript: string, limitBytes = DEFAULT_CACHE_LIMIT_BYTES) {
    this.folder = new CacheFolder(folder, limitBytes);
    this.simulatorHash = sha256(readFileSync(workerScript));
  }

  keyOf(spec: RunSpec): string {
    return this.hashOf(spec, traceFilesOf(spec.workload));
  }

  /** The key of anything that this simulator makes of these settings and files. */
  hashOf(settings: unknown, files: string[]): string {
    return sha256(JSON.stringify([this.simulatorHash, settings, files.map(fingerprint)]));
  }

  /** The checksum covers the key too. So an entry that is missing, damaged or another's gives undefined, and so is computed again. */
  async load(key: string): Promise<RunResult | undefined> {
    const entry = await readFile(this.pathOf(key), 'utf8').catch(() => '');
    const [checksum, json = ''] = entry.split('\n');
    if (checksum !== sha256(key + json)) return undefined;
    await touch(this.pathOf(key));
    return JSON.parse(json) as RunResult;
  }

  async store(key: string, result: RunResult): Promise<void> {
    const json = JSON.stringify(result);
    const entry = `${sha256(key + json)}\n${json}`;
    await writeAtomically(this.pathOf(key), entry);
    await touch(this.pathOf(key));
    this.folder.added(Buffer.byteLength(entry));
  }

  private pathOf(key: string): string {
    return join(this.folder.path, key.slice(0, 2), key.slice(2));
  }
}
