// What no export may replace: any notebook, and any file that a notebook reads.
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { inputsOf } from '../../notebook/inputs';
import type { Plugin } from '../../notebook/plugins/plugins';
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';

const NOTEBOOK = /\.tierbook$/i;

/** A notebook as it is now, which may differ from its file. */
export interface OpenNotebook {
  path: string;
  /** Where its relative paths start. */
  folder: string;
  bytes: Uint8Array;
  plugins: Plugin[];
}

/** What cannot be looked at is nothing that an export could replace. */
function orNone<T>(look: () => T[]): T[] {
  try {
    return look();
  } catch {
    return [];
  }
}

/** What two names of one file have in common, through links or in another letter case. Some shares have no inodes. */
function identitiesOf(path: string): string[] {
  return orNone(() => {
    const { dev, ino } = statSync(path, { bigint: true });
    return [realpathSync(path).normalize().toLowerCase(), ...(ino > 0 ? [`${dev}:${ino}`] : [])];
  });
}

export class ProtectedFiles {
  /** Why each file is kept, by its identities. */
  private readonly reasons = new Map<string, string>();
  private readonly searchedFolders = new Set<string>();

  /** The notebooks that are saved beside these count too, as do those beside a file that is about to be written. */
  constructor(notebooks: OpenNotebook[]) {
    for (const notebook of notebooks) this.addNotebook(notebook);
    for (const { folder } of notebooks) this.addNotebooksIn(folder);
  }

  /** Throws unless an export may be written to `path`. */
  insistOnFree(path: string): void {
    const reason = this.reasonToKeep(path);
    if (reason) throw new InputError(`${reason}, so an export may not replace it; choose another name`);
  }

  /**
   * The path for `STEM.FORMAT`, or else for `STEM-2.FORMAT` and so on, with a warning. `otherStems` are
   * those of the other files in this export.
   */
  pathFor(
    folder: string,
    stem: string,
    format: string,
    { otherStems = [], warn }: { otherStems?: string[]; warn?: (message: string) => void } = {},
  ): string {
    const wanted = join(folder, `${stem}.${format}`);
    const reason = this.reasonToKeep(wanted);
    if (reason === undefined) return wanted;
    for (let copy = 2; ; copy++) {
      const path = join(folder, `${stem}-${copy}.${format}`);
      const isTaken = otherStems.some((other) => other.toLowerCase() === `${stem}-${copy}`.toLowerCase());
      if (isTaken || this.reasonToKeep(path)) continue;
      warn?.(`${reason}, so the export is named ${quote(basename(path))}`);
      return path;
    }
  }

  private reasonToKeep(path: string): string | undefined {
    const identities = identitiesOf(path);
    if (identities.length === 0) return undefined;
    this.addNotebooksIn(dirname(path));
    const reason = [path, ...identities].some((name) => NOTEBOOK.test(name))
      ? 'is a notebook'
      : identities.map((identity) => this.reasons.get(identity)).find(Boolean);
    return reason && `${quote(basename(path))} ${reason}`;
  }

  private addNotebook({ path, folder, bytes, plugins }: OpenNotebook): void {
    const add = (file: string, reason: string): void => {
      for (const identity of identitiesOf(file))
        if (!this.reasons.has(identity)) this.reasons.set(identity, reason);
    };
    add(path, 'is a notebook');
    const imports = plugins.flatMap(({ source }) => Object.keys(source.code));
    for (const file of [...inputsOf(bytes, folder), ...imports])
      add(file, `is read by ${quote(basename(path))}`);
  }

  private addNotebooksIn(written: string): void {
    const folder = resolve(written);
    if (this.searchedFolders.has(folder)) return;
    this.searchedFolders.add(folder);
    for (const name of orNone(() => readdirSync(folder)).filter((each) => NOTEBOOK.test(each))) {
      const path = join(folder, name);
      for (const bytes of orNone(() => (statSync(path).isFile() ? [readFileSync(path)] : [])))
        this.addNotebook({ path, folder, bytes, plugins: [] });
    }
  }
}
