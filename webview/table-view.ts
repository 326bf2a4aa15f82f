import { asideWidths, sortedRows, splitAside, type Table } from '../core/charts/text/table';
import { element } from './dom';

/** More would slow the page, and nobody reads them there. */
export const MAX_ROWS = 500;

function withAside(text: string, width: number): (Node | string)[] {
  if (width === 0) return [text];
  const [number, rest] = splitAside(text);
  const aside = element('span', 'tierbook-aside', rest);
  aside.style.minWidth = `${width}ch`;
  return [number, aside];
}

/** A table whose headings sort it: up, then down, then back to how it was. */
export class TableView {
  private readonly head = element('tr');
  private readonly body = element('tbody');
  readonly root = element(
    'div',
    'tierbook-table',
    element('table', '', element('thead', '', this.head), this.body),
  );
  private table: Table = { columns: [], rows: [] };
  private order: { column: number; isDescending: boolean } | undefined;

  constructor(table?: Table) {
    if (table) this.show(table);
  }

  show(table: Table): void {
    const titlesOf = ({ columns }: Table): string => columns.map(({ title }) => title).join();
    if (titlesOf(table) !== titlesOf(this.table)) {
      this.order = undefined;
      this.head.replaceChildren(
        ...table.columns.map(({ title, isNumeric }, column) => {
          const button = element('button', '', title);
          button.addEventListener('click', () => this.sortBy(column));
          return element('th', isNumeric ? 'numeric' : '', button);
        }),
      );
    }
    this.table = table;
    const { order } = this;
    for (const [column, heading] of [...this.head.children].entries())
      heading.ariaSort = order?.column === column ? (order.isDescending ? 'descending' : 'ascending') : null;
    const rows = order ? sortedRows(table.rows, order.column, order.isDescending) : table.rows;
    const asides = asideWidths(table);
    this.body.replaceChildren(
      ...rows.slice(0, MAX_ROWS).map((texts) => {
        const cells = texts.map((text, i) =>
          element('td', table.columns[i].isNumeric ? 'numeric' : '', ...withAside(text, asides[i])),
        );
        const row = element('tr', '', ...cells);
        row.dataset.first = texts[0];
        return row;
      }),
    );
  }

  private sortBy(column: number): void {
    const same = this.order?.column === column ? this.order : undefined;
    this.order = same?.isDescending ? undefined : { column, isDescending: same !== undefined };
    this.show(this.table);
  }
}
