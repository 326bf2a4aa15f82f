// What a table's values show that its names do not.
import { Op } from '../../../engine/request';
import { InputError } from '../../../schema/input-error';
import { listOf, quote } from '../../../schema/suggest';
import { type Columns, SECTOR_BYTES } from '../columns';
import { bestStage, STAGES } from '../formats/block-events';
import type { Remarks } from '../remarks';
import { splitFields } from './field-scanner';
import { type Column, indexNamed, type Table } from './find-table';
import { codesIn, meaningOf, wordsOf } from './header';
import { COMMON_OP_WORDS, operationOf, type OpWords, opWords } from './operations';
import type { LineScreen } from './row-layout';
import { most, type Row, valuesAt, wholeNumberOf, widthOf } from './rows';

/** Fewer different values than this show nothing by all being multiples of a sector. */
const MIN_WITNESSES = 4;

export function unusedColumns({ header, data, columns }: Table): Column[] {
  const used = new Set(Object.values(columns).map(({ index }) => index));
  return Array.from({ length: Math.max(header.length, widthOf(data)) }, (_, index) => ({
    index,
    label: header[index] || `column ${index + 1}`,
  })).filter(({ index }) => !used.has(index));
}

const lowerValues = (data: Row[], { index }: Column): string[] =>
  valuesAt(data, index).map((value) => value.toLowerCase());

/**
 * A table made from blktrace has a row for each stage of a request, with its letter in a column. This takes that
 * column out of use, and returns it with a screen that leaves out every stage but one.
 */
export function settleStages(table: Table): { column: Column; leftOut: LineScreen } | undefined {
  const { columns, data, separator } = table;
  const named = columns.op && !columns.op.isChosen ? [columns.op] : [];
  const column = [...named, ...unusedColumns(table)].find(({ index }) => {
    const values = valuesAt(data, index);
    const stages = Object.keys(STAGES).filter((stage) => values.includes(stage));
    return stages.length > 1 && values.every((value) => /^([QGIDCMFPUTAXSBRm]|UT)?$/.test(value));
  });
  if (column === undefined) return undefined;
  if (column === columns.op) delete columns.op;
  const stage = bestStage(valuesAt(data, column.index));
  table.data = data.filter(({ fields }) => fields[column.index] === stage);
  const what = `rows left out whose ${quote(column.label)} is not ${stage}, as other stages of the same requests`;
  return {
    column,
    leftOut: (line) => (splitFields(line, separator)[column.index] === stage ? undefined : what),
  };
}

function explainCodes({ index, label }: Column, values: string[]): InputError {
  const codes = [...new Set(values)].filter((value) => value !== '').sort();
  if (codes.length === 0)
    return new InputError(`${quote(label)} is empty; if all are reads, use \`columns: {op: none}\``);
  const keys = (first: string, second: string): string =>
    quote(
      `columns: {op: {column: ${index + 1}, ${first}: ${codes[0]}${codes[1] ? `, ${second}: ${codes[1]}` : ''}}}`,
    );
  const cause = codes.every((code) => /^[01]$/.test(code))
    ? 'traces disagree on whether 0 or 1 is a read'
    : 'these are not known as reads or writes';
  const remedy =
    codes.length <= 2
      ? `say which, with either ${keys('read', 'write')} or ${keys('write', 'read')}`
      : `list them under \`read\`, \`write\`, \`flush\` and \`delete\` in \`columns: {op: {column: ${index + 1}}}\``;
  return new InputError(
    `${quote(label)} holds ${listOf(codes, 'and')}, and ${cause}; ${remedy}. If it is not the operation and all are reads, use \`columns: {op: none}\``,
  );
}

/** A column that holds R and W is the operation, whatever it is called. Returns the words for operations. */
export function settleOps(table: Table, choice: Columns['op'], remarks: Remarks): OpWords {
  const { columns, data, known } = table;
  const own = opWords(choice?.read ?? [], choice?.write ?? [], choice?.flush, choice?.delete);
  const wordsFor = ({ label }: Column): OpWords =>
    new Map([...COMMON_OP_WORDS, ...(known?.ops ?? []), ...codesIn(label), ...own]);
  const isUnderstood = (column: Column): boolean => {
    const words = wordsFor(column);
    return (
      data.length === 0 || most(lowerValues(data, column), (value) => operationOf(value, words) !== undefined)
    );
  };
  if (columns.op && isUnderstood(columns.op)) return wordsFor(columns.op);
  // SCSI's codes are also plain numbers, so only words count here.
  const isDirection = (value: string): boolean =>
    /^[a-z]/.test(value) && (operationOf(value, COMMON_OP_WORDS)?.op ?? Op.Flush) <= Op.Write;
  const isOpen = !columns.op?.isChosen && !table.declined.includes('op');
  const found = unusedColumns(table).filter(
    (column) =>
      isOpen &&
      isUnderstood(column) &&
      (meaningOf(column.label)?.role === 'op' || lowerValues(data, column).some(isDirection)),
  );
  if (found.length > 0) {
    columns.op = found[0];
    const others = found.slice(1).map(({ label }) => label);
    if (others.length > 0)
      remarks.warn(
        `the operation is taken from ${quote(found[0].label)}, but ${listOf(others)} could be it; choose with \`columns.op\``,
      );
    return wordsFor(found[0]);
  }
  if (columns.op === undefined) return COMMON_OP_WORDS;
  const words = wordsFor(columns.op);
  // Where only some are strange, they are bad lines, which can be skipped.
  if (lowerValues(data, columns.op).some((value) => operationOf(value, words))) return words;
  throw explainCodes(columns.op, valuesAt(data, columns.op.index));
}

/** The columns that tell address spaces apart, beside the volume itself. It may find that too: an object that has offsets. */
export function settleVolumes(table: Table): Column[] {
  const { columns, header, known, declined } = table;
  const unused = unusedColumns(table);
  const called = (pattern: RegExp): Column[] =>
    unused.filter(({ label }) => pattern.test(wordsOf(label).join('')));
  if (known)
    return unused.filter(
      ({ index }) => columns.volume && index === indexNamed(header, known.subvolume ?? '\n'),
    );
  if (columns.offset && !columns.volume && !declined.includes('volume')) {
    const [object] = called(/^(obj(ect)?(id)?|(cache)?key|url|(file)?path|ino(de)?)$/);
    if (object && !/^(lb[an]|.*sector.*)$/i.test(columns.offset.label)) columns.volume = object;
    return [];
  }
  return columns.volume && !columns.volume.isChosen && /^d(isk|ev)/i.test(columns.volume.label)
    ? called(/^host(name)?$/)
    : [];
}

const numbersAt = (data: Row[], index: number): number[] => valuesAt(data, index).map(wholeNumberOf);
const isWholeSectors = (value: number): boolean => value % SECTOR_BYTES === 0;

/** How many requests start where the one before ends, if a size's unit is `ratio` times an offset's. */
function countAdjacent(offsets: number[], sizes: number[], ratio: number): number {
  return offsets.filter((offset, i) => sizes[i - 1] > 0 && offset === offsets[i - 1] + sizes[i - 1] * ratio)
    .length;
}

/** Gives the offset and the size their units, and says which were assumed. */
export function settleByteUnits({ columns: { offset, size }, data }: Table, remarks: Remarks): void {
  const [offsets, sizes] = [offset, size].map((column) => (column ? numbersAt(data, column.index) : []));
  const plain: string[] = [];
  remarks.note(() =>
    plain.length > 0
      ? `with no unit given, ${listOf(plain, 'and')} ${plain.length > 1 ? 'are' : 'is'} taken to be in bytes`
      : undefined,
  );
  const assume = (column: Column, role: string, unit: number, doubt?: string): void => {
    column.unit = unit;
    const text = `${quote(column.label)} has no unit, so it is taken to be in ${unit === 1 ? 'bytes' : '512 B sectors'}`;
    const remedy = `columns: {${role}: {column: ${column.index + 1}, unit: UNIT}}`;
    if (doubt)
      remarks.warn(`${text}, ${doubt}; say which with \`${remedy}\`, where UNIT is \`B\` or \`sectors\``);
    else plain.push(column.label);
  };
  const isLarge = sizes.some((value) => value >= SECTOR_BYTES) && most(sizes, isWholeSectors);
  if (size && size.unit === undefined) {
    // A device that is addressed in sectors moves whole sectors.
    const isBlockTrace = offset?.unit === SECTOR_BYTES;
    const follows = countAdjacent(offsets, sizes, 1) > countAdjacent(offsets, sizes, 1 / SECTOR_BYTES);
    const areSmall = most(sizes, (value) => value % 8 === 0 && value < SECTOR_BYTES);
    if (isBlockTrace && sizes.length > 0 && (!isLarge || follows))
      assume(
        size,
        'size',
        SECTOR_BYTES,
        follows
          ? 'since requests then follow on from one another'
          : 'since as bytes its values are not whole sectors',
      );
    else
      assume(
        size,
        'size',
        1,
        offset && areSmall && sizes.length >= MIN_WITNESSES
          ? 'but its values are as small as counts of sectors'
          : undefined,
      );
  }
  if (offset === undefined) return;
  const ratio = size?.unit ?? 1;
  const [asBytes, asSectors] = [ratio, ratio / SECTOR_BYTES].map((each) =>
    countAdjacent(offsets, sizes, each),
  );
  if (offset.unit === undefined) {
    const movesSectors = ratio === SECTOR_BYTES || (isLarge && new Set(offsets).size >= MIN_WITNESSES);
    const areAligned = most(offsets, isWholeSectors) || offsets.length === 0;
    if (!areAligned && asSectors > asBytes && (asSectors > 1 || movesSectors))
      assume(offset, 'offset', SECTOR_BYTES, 'since requests then follow on from one another');
    else if (!areAligned && ratio === SECTOR_BYTES) assume(offset, 'offset', SECTOR_BYTES, 'as the size is');
    else
      assume(
        offset,
        'offset',
        1,
        !areAligned && movesSectors && asBytes === 0
          ? 'but whole sectors then start within sectors'
          : undefined,
      );
  }
}

/**
 * Numbers that are said to be sectors, yet are all multiples of 512, were probably turned into bytes by someone.
 * `sectorsAt` is the column of sizes if those are in sectors too, and otherwise -1.
 */
export function doubtSectors(data: Row[], offsetAt: number, sectorsAt: number, remarks: Remarks): void {
  const offsets = [...new Set(numbersAt(data, offsetAt).filter((value) => value > 0))];
  const isWholePages = (value: number): boolean => value > 0 && value % 4096 === 0;
  if (offsets.length < MIN_WITNESSES || !offsets.every(isWholeSectors)) return;
  const areManyPages = offsets.length >= 5 * MIN_WITNESSES && offsets.every(isWholePages);
  if (!areManyPages && !most(numbersAt(data, sectorsAt), isWholePages)) return;
  remarks.warn(
    'its addresses are taken to be in 512 B sectors, but the first are all multiples of 512, as bytes would be; give their unit with `columns.offset`',
  );
}
