import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { RunSpec } from '../notebook/run-spec';
import { traceFilesOf } from '../workloads/spec';
import { writeAtomically } from './files';
import type { RunResult } from './result';

const sha256 = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');

/** Changes whenever the file does, without reading what may be gigabytes. */
function fingerprint(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.size} ${stats.mtimeNs} ${stats.ctimeNs} ${stats.ino}` : 'missing';
}

export function defaultCacheFolder(): string {
  const { TIERBOOK_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return TIERBOOK_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'tierbook');
}

/** Results on disk, by a hash of their inputs and of the simulator's code. Safe to delete at any time. */
export class ResultCache {
  private readonly simulatorHash: string;

  constructor(
    private readonly folder: string,
    workerScript: string,
  ) {
    this.simulatorHash = sha256(readFileSync(workerScript));
  }

  keyOf(spec: RunSpec): string {
    const files = traceFilesOf(spec.workload).map(fingerprint);
    return sha256(JSON.stringify([this.simulatorHash, spec, files]));
  }

  /** The checksum covers the key too. So an entry that is missing, damaged or another's gives undefined, and so is computed again. */
  async load(key: string): Promise<RunResult | undefined> {
    const entry = await readFile(this.pathOf(key), 'utf8').catch(() => '');
    const [checksum, json = ''] = entry.split('\n');
    return checksum === sha256(key + json) ? (JSON.parse(json) as RunResult) : undefined;
  }

  async store(key: string, result: RunResult): Promise<void> {
    const json = JSON.stringify(result);
    await writeAtomically(this.pathOf(key), `${sha256(key + json)}\n${json}`);
  }

  private pathOf(key: string): string {
    return join(this.folder, key.slice(0, 2), key.slice(2));
  }
}
