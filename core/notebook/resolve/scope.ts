import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { causeOf, InputError, withPlace } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import type { Definitions } from '../definitions';
import { type Diagnostic, problemAt } from '../diagnostics';
import { nameOf, type Node } from '../nodes';
import type { Plugin } from '../plugins/plugins';
import { WrittenKeys } from '../written-keys';

/** What resolving a definition may consult. */
export class Scope {
  /** What does not stop a run, but should be known. */
  readonly warnings: Diagnostic[] = [];
  readonly written = new WrittenKeys();
  readonly plugins: Plugin[] = [];
  private readonly findings = new Map<string, unknown>();

  constructor(
    readonly definitions: Definitions,
    /** Relative paths start here. */
    readonly folder: string,
  ) {}

  warn(node: Node, message: string): void {
    this.warnings.push({ severity: 'warning', message, place: node.place });
  }

  /** The absolute path of the file that `node` names. */
  file(node: Node, what: string): string {
    const written = nameOf(node, `a ${what} file`);
    const path = resolve(this.folder, written.replaceAll('\\', '/'));
    let cause: string;
    try {
      if (statSync(path).isFile()) return path;
      cause = 'it is not an ordinary file';
    } catch (error) {
      cause = causeOf(error);
    }
    throw problemAt(
      node.place,
      `cannot read the ${what} ${quote(written)}: ${cause}; paths are relative to the notebook`,
    );
  }

  /** Looks into a user's file once for each `key`, however long the sweep, and blames `node` for what is wrong in it. */
  inspect<T>(node: Node, key: unknown, look: () => T): T {
    const id = JSON.stringify(key);
    try {
      if (!this.findings.has(id)) this.findings.set(id, look());
      return this.findings.get(id) as T;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw problemAt(node.place, withPlace(error));
    }
  }
}
