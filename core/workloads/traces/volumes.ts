import { grown } from '../../engine/arrays';
import { KeyTable } from '../../engine/key-table';
import { listOf } from '../../schema/suggest';
import { wildcard } from './names';

/** One more than a message lists. */
const MAX_NAMES = 21;

/** Numbers a trace's volumes or files, across all its parts, and knows which the user keeps. */
export class Volumes {
  /** By number: 1 if it is kept. */
  isKept = new Uint8Array(64);
  keptCount = 0;
  private readonly numbers = new KeyTable();
  private readonly numbersByName = new Map<string, number>();
  private readonly names: string[] = [];
  private readonly wanted: { pattern: string; test: (name: string) => boolean; isMet: boolean }[] | undefined;

  constructor(patterns?: string[]) {
    this.wanted = patterns?.map((pattern) => ({ pattern, test: wildcard(pattern), isMet: false }));
  }

  get count(): number {
    return this.numbers.size;
  }

  /** Whether nothing in the trace names a volume. */
  get areUnnamed(): boolean {
    return this.names.every((name) => name === '');
  }

  /** For readers that make no string of each line: the number of the name with this hash, or -1 until `add`. */
  find(low: number, high: number): number {
    return this.numbers.find(low, high, 0);
  }

  add(low: number, high: number, name: string): number {
    return this.meet(this.numbers.add(low, high, 0), name);
  }

  named(name: string): number {
    let number = this.numbersByName.get(name);
    if (number === undefined) {
      number = this.meet(this.numbers.add(this.count, 0, 1), name);
      this.numbersByName.set(name, number);
    }
    return number;
  }

  /** What is wrong with `keep.volumes`, given the volumes met so far. */
  complaint(): string | undefined {
    const unmet = this.wanted?.filter(({ isMet }) => !isMet).map(({ pattern }) => pattern) ?? [];
    if (unmet.length === 0) return undefined;
    const names = this.names.filter((name) => name !== '');
    const known = this.areUnnamed
      ? 'it does not name its volumes'
      : `its volumes are ${listOf(names, 'and')}`;
    return `it has no volume ${listOf(unmet)}; ${known}`;
  }

  private meet(number: number, name: string): number {
    if (number === this.isKept.length) this.isKept = grown(this.isKept);
    if (this.names.length < MAX_NAMES) this.names.push(name);
    const matches = this.wanted?.filter(({ test }) => test(name));
    for (const match of matches ?? []) match.isMet = true;
    this.isKept[number] = +(matches === undefined || matches.length > 0);
    this.keptCount += this.isKept[number];
    return number;
  }
}
