// For tables whose rows need more thought than a role for each column: their fields, by name.
import { InputError } from '../../../schema/input-error';
import { listOf } from '../../../schema/suggest';
import type { Sample } from '../format';
import type { Lines } from '../lines';
import { splitFields } from './field-scanner';
import { gistOf, MAX_TITLE_ROWS, rowsOf, SEPARATORS, valuesAt } from './rows';

/** A row's field by its column's name; empty if there is none. */
export type NamedRow = (name: string) => string;

export class NamedRows {
  private readonly indices: Map<string, number>;
  private readonly headerGist: string;

  private constructor(
    readonly names: string[],
    private readonly separator: number,
    private readonly headerLine: number,
  ) {
    this.indices = new Map(names.map((name, index) => [name.toLowerCase(), index]));
    this.headerGist = gistOf(names.join(''));
  }

  /** The table whose header has all these names, which are in lower case. */
  static find({ lines }: Sample, required: string[]): NamedRows | undefined {
    for (const separator of SEPARATORS) {
      const header = rowsOf(lines, separator)
        .slice(0, MAX_TITLE_ROWS)
        .find(({ fields }) => required.every((name) => fields.some((field) => field.toLowerCase() === name)));
      if (header) return new NamedRows(header.fields, separator, header.line);
    }
    return undefined;
  }

  static demand(sample: Sample, required: string[]): NamedRows {
    const rows = NamedRows.find(sample, required);
    if (rows === undefined) throw new InputError(`it has no header with ${listOf(required, 'and')}`);
    return rows;
  }

  has(name: string): boolean {
    return this.indices.has(name);
  }

  firstValues({ lines }: Sample, name: string): string[] {
    const data = rowsOf(lines, this.separator).filter(({ line }) => line > this.headerLine);
    return valuesAt(data, this.indices.get(name) ?? -1);
  }

  reportUnused({ remarks }: Sample, used: string[]): void {
    const unused = this.names.filter((name) => !used.includes(name.toLowerCase()));
    if (unused.length > 0) remarks.note(`unused: ${listOf(unused, 'and')}`);
  }

  /** The current line; undefined if it is a title, a header or blank. */
  rowOf(lines: Lines): NamedRow | undefined {
    if (lines.number <= this.headerLine) return undefined;
    const fields = splitFields(lines.text(), this.separator);
    const isHeader =
      fields[0].toLowerCase() === this.names[0].toLowerCase() && gistOf(fields.join('')) === this.headerGist;
    if (isHeader || fields.every((field) => field === '') || /^#+(\s|$)/.test(fields[0])) return undefined;
    return (name) => fields[this.indices.get(name) ?? -1] ?? '';
  }
}
