import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import type { FioJob } from './job-file';

const MICROSECONDS: Record<string, number> = {
  us: 1,
  usec: 1,
  ms: 1e3,
  msec: 1e3,
  s: 1e6,
  sec: 1e6,
  m: 6e7,
  h: 3.6e9,
  d: 8.64e10,
};

/** Reads a job's options as fio does, and remembers which were asked for. */
export class JobOptions {
  private readonly unread: Set<string>;

  constructor(
    private readonly job: FioJob,
    private readonly file: string,
    private readonly warnings: Set<string>,
  ) {
    this.unread = new Set(job.options.keys());
  }

  get unreadKeys(): string[] {
    return [...this.unread];
  }

  text(key: string): string | undefined {
    const value = this.job.options.get(key)?.value;
    this.unread.delete(key);
    if (value?.includes('$'))
      throw this.error(key, 'uses a variable, which Tierbook does not expand; write its value in');
    return value?.toLowerCase();
  }

  /** Of some rival options, the one that was given last. */
  lastOf(...keys: string[]): string | undefined {
    for (const key of keys) this.unread.delete(key);
    return [...this.job.options.keys()].findLast((key) => keys.includes(key));
  }

  flag(key: string): boolean {
    return !['0', 'false', 'none', undefined].includes(this.text(key));
  }

  /** A count or a size. To fio `4k` and `4kb` are 4096 and `4kib` is 4000, unless `kb_base=1000` swaps them. */
  amount(key: string, written = this.text(key)): number | undefined {
    if (written === undefined) return undefined;
    const [, digits, prefix, isIec] =
      /^(0x[\da-f]+|\d+(?:\.\d+)?)\s*([kmgtp]?)(i?)b?$/.exec(written.trim()) ?? [];
    if (digits === undefined) throw this.error(key, 'is not a number that Tierbook can read');
    const base = (isIec === 'i') === (this.text('kb_base') === '1000') ? 1024 : 1000;
    return Number(digits) * base ** (prefix === '' ? 0 : 'kmgtp'.indexOf(prefix) + 1);
  }

  /** In microseconds. */
  time(key: string, defaultUnit: 's' | 'us'): number | undefined {
    const written = this.text(key);
    if (written === undefined) return undefined;
    const [, digits, unit] = /^(\d+(?:\.\d+)?)\s*([a-z]*)$/.exec(written) ?? [];
    const factor = MICROSECONDS[unit || defaultUnit];
    if (digits === undefined || typeof factor !== 'number')
      throw this.error(key, 'is not a time that Tierbook can read');
    return Number(digits) * factor;
  }

  /** An option with values for reads and for writes, as in `4k,64k`. An empty one means the default. */
  perDirection(key: string): (string | undefined)[] {
    const [read, write = read] = this.text(key)?.split(',') ?? [];
    return [read || undefined, write || undefined];
  }

  notModelled(key: string, consequence = ''): void {
    const option = this.job.options.get(key);
    const written = option?.value ? `${key}=${option.value}` : key;
    this.warn(`line ${option?.line}: ${quote(written)} is not modelled${consequence && `; ${consequence}`}`);
  }

  warn(message: string): void {
    this.warnings.add(`${this.file.replace(/.*[\\/]/, '')}: ${message}`);
  }

  error(key: string, cause: string): InputError {
    const { value = '', line = 1 } = this.job.options.get(key) ?? {};
    return new InputError(`${quote(`${key}=${value}`)} ${cause}`, { file: this.file, line });
  }
}
