import { parseQuantity } from '../../schema/units';

export interface Table {
  columns: { title: string; isNumeric: boolean }[];
  rows: string[][];
}

/** By what a column's text means: `900 MB/s` comes before `1.2 GB/s`, and what is no quantity comes last. */
export function sortedRows(rows: string[][], column: number, isDescending: boolean): string[][] {
  const sign = isDescending ? -1 : 1;
  const words = new Intl.Collator('en', { numeric: true });
  return rows
    .map((row) => ({ row, value: parseQuantity(row[column].replace('−', '-').replace(/[,×]/g, ''))?.value }))
    .sort((a, b) => {
      if (a.value !== undefined && b.value !== undefined) return sign * (a.value - b.value);
      const order = Number(a.value === undefined) - Number(b.value === undefined);
      return order || sign * words.compare(a.row[column], b.row[column]);
    })
    .map(({ row }) => row);
}
