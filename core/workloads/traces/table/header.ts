// What the names in a header usually mean.
import { Op } from '../../../engine/request';
import { type ColumnRole, SECTOR_BYTES, unitValue } from '../columns';
import { COMMON_OP_WORDS, type OpWords } from './operations';

/** For each role, its usual names, best first, and the unit that a name implies. */
const NAMES: [ColumnRole, string, number?][] = [
  ['time', 'time timestamp ts arrival arrivaltime issuetime starttime clocktime datetime t'],
  [
    'op',
    'op operation opcode iotype optype rw readwrite rwbs rwflag iswrite isread direction dir cmd command action type method',
  ],
  ['offset', 'offset byteoffset address addr position pos'],
  ['offset', 'lbn lba sector startsector slba sectornumber', SECTOR_BYTES],
  ['size', 'size length len iosize reqsize requestsize objsize objectsize valuesize'],
  ['size', 'bytes nbytes numbytes bytecount', 1],
  ['size', 'sectors nsectors numsectors sectorcount nrsector nrsectors', SECTOR_BYTES],
  ['id', 'objid objectid key cachekey object obj block blockid page pageid item url id'],
  [
    'volume',
    'volume volumeid vol device deviceid dev disk diskid disknumber disknum devicename lun asu file fileid filename',
  ],
  ['keySize', 'keysize keylength keylen'],
  ['count', 'opcount repeat repeats repeatcount'],
  ['ttl', 'ttl ttls ttlsec ttlsecs ttlseconds'],
];

/** Names that have these roles only in some traces. */
const LOOSE_NAMES = /^(method|ttl.*|opcount|repeat.*|key(size|len.*))$/;

/** Words that leave a name's meaning as it is, as in `request_size` and `io.lba`. */
const QUALIFIERS =
  /^(io|req|request|op|access|event|start|starting|first|logical|transfer|xfer|issue|submit|arrival|unix|epoch|relative)$/;
/** And those that do so only for some roles: a file's offset is the request's, but its size is not. */
const OWN_QUALIFIERS: Partial<Record<ColumnRole, RegExp>> = {
  offset: /^(file|disk|block|blk|byte)$/,
  size: /^(data|response|block|blk)$/,
};
const MAX_NAME_LENGTH = 200;
const QUALIFIED_RANK = 10_000;

export interface Meaning {
  role: ColumnRole;
  /** Lower is a surer sign of the role. */
  rank: number;
  /** In seconds or bytes, if the name says. */
  unit?: number;
  /** Whether the name is too weak a sign unless the values bear it out. */
  isLoose?: boolean;
}

const LEGEND = /[[({][^\])}]*[:=][^\])}]*[\])}]/;

export function wordsOf(name: string): string[] {
  return name
    .slice(0, MAX_NAME_LENGTH)
    .replace(LEGEND, '')
    .replace(/([a-z]{3})([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter((word) => word !== '' && word !== 'in');
}

const MEANINGS = new Map<string, Meaning>(
  NAMES.flatMap(([role, names, unit], group) =>
    names
      .split(' ')
      .map(
        (name, place) =>
          [name, { role, rank: group * 100 + place, unit, isLoose: LOOSE_NAMES.test(name) }] as const,
      ),
  ),
);

function withUnit(words: string[]): Meaning | undefined {
  const whole = MEANINGS.get(words.join(''));
  if (whole) return whole;
  const stem = MEANINGS.get(words.slice(0, -1).join(''));
  if (!stem || !['time', 'offset', 'size'].includes(stem.role)) return undefined;
  const unit = unitValue(words[words.length - 1], stem.role === 'time' ? 'time' : 'bytes');
  return unit === undefined ? undefined : { ...stem, unit };
}

/** Reads names such as `LBA`, `obj_id`, `time_us`, `timeUs`, `Size (KiB)` and `request_io_size_bytes`. */
export function meaningOf(name: string): Meaning | undefined {
  const words = wordsOf(name);
  for (let skipped = 0; skipped < Math.min(3, words.length); skipped++) {
    const meaning = withUnit(words.slice(skipped));
    if (meaning && skipped === 0) return meaning;
    if (!meaning || !['time', 'op', 'offset', 'size'].includes(meaning.role)) continue;
    const isQualifier = (word: string): boolean =>
      QUALIFIERS.test(word) || !!OWN_QUALIFIERS[meaning.role]?.test(word);
    const isOwn = words.slice(0, skipped).some((word) => !QUALIFIERS.test(word));
    if (words.slice(0, skipped).every(isQualifier))
      return { ...meaning, rank: meaning.rank + QUALIFIED_RANK * (isOwn ? 2 : 1), isLoose: true };
  }
  return undefined;
}

/** The codes that a name explains: `is_write`, or a legend such as `op [write:0, read:1]` or `type (0=R, 1=W)`. */
export function codesIn(name: string): OpWords {
  const flag = /^is(read|write)$/.exec(wordsOf(name).join(''))?.[1];
  const [yes, no] = flag === 'read' ? [Op.Read, Op.Write] : [Op.Write, Op.Read];
  if (flag) return new Map(Object.entries({ 1: yes, true: yes, 0: no, false: no }));
  const pairs = [
    ...(LEGEND.exec(name.slice(0, MAX_NAME_LENGTH))?.[0] ?? '')
      .toLowerCase()
      .matchAll(/(\w+)\s*[:=]\s*(\w+)/g),
  ];
  return new Map(
    pairs.flatMap(([, first, second]): [string, Op][] => {
      const [word, code] =
        /^\d/.test(first) || (first.length === 1 && second.length > 1) ? [second, first] : [first, second];
      const op = COMMON_OP_WORDS.get(word);
      return op === undefined ? [] : [[code, op]];
    }),
  );
}

const hasOpenBracket = (name = ''): boolean => name.length < MAX_NAME_LENGTH && /[[({][^\])}]*$/.test(name);

/** Puts back together the names that were cut at a separator within brackets, or before them. */
export function rejoined(fields: string[], separator: string): string[] {
  const names: string[] = [];
  for (const field of fields) {
    const isOpen = hasOpenBracket(names.at(-1));
    const isUnit = separator === ' ' && names.length > 0 && /^[[(]/.test(field);
    names.push(isOpen || isUnit ? `${names.pop()}${separator}${field}` : field);
  }
  return names.some(hasOpenBracket) ? fields : names;
}
