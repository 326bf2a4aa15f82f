import { Op } from '../../../engine/request';

/** Lower-case spellings of operations. */
export type OpWords = ReadonlyMap<string, Op>;

export function opWords(
  read: string[],
  write: string[],
  flush: string[] = [],
  remove: string[] = [],
): OpWords {
  const pairs = (words: string[], op: Op): [string, Op][] => words.map((word) => [word.toLowerCase(), op]);
  return new Map([
    ...pairs(read, Op.Read),
    ...pairs(write, Op.Write),
    ...pairs(flush, Op.Flush),
    ...pairs(remove, Op.Delete),
  ]);
}

/** SCSI's 6-, 10-, 12- and 16-byte commands. */
export const SCSI_CODES = {
  read: [0x08, 0x28, 0xa8, 0x88],
  write: [0x0a, 0x2a, 0xaa, 0x8a],
  flush: [0x35, 0x91],
};

const inHex = (codes: number[]): string[] =>
  codes.map((code) => code.toString(16).padStart(2, '0')).flatMap((digits) => [digits, `0x${digits}`]);

const words = (list: string): string[] => list.split(' ');

/** Those that mean the same in every trace. 0 and 1 do not. */
export const COMMON_OP_WORDS = opWords(
  [...words('r rd read reads get gets get_lease pread pread64 readv diskread'), ...inHex(SCSI_CODES.read)],
  [
    ...words('w wr write writes pwrite pwrite64 writev diskwrite'),
    ...words('set set_lease put post patch add update insert replace cas append prepend incr decr'),
    ...inHex(SCSI_CODES.write),
  ],
  [...words('f flush sync fsync fdatasync'), ...inHex(SCSI_CODES.flush)],
  words('d delete del remove discard trim unmap'),
);

/** What a word in a trace asks for. */
export interface Operation {
  /** Undefined for a command that moves no data. */
  op: Op | undefined;
  flushesBefore: boolean;
  flushesAfter: boolean;
  isDataOnly: boolean;
}

/** The kernel's `rwbs`: perhaps a flush first; the operation; perhaps that it is forced to the media; and other flags. */
export const RWBS = /^(f?)([rwdnf])e?(f?)[abemsu]{0,5}$/i;

const OP_BY_FLAG: Partial<Record<string, Op>> = { r: Op.Read, w: Op.Write, d: Op.Delete };

export function flagsOperation(rwbs: string): Operation | undefined {
  const [, before, kind, after] = RWBS.exec(rwbs.toLowerCase()) ?? [];
  if (kind === undefined) return undefined;
  const flushesBefore = before !== '' || kind === 'f';
  return {
    op: OP_BY_FLAG[kind],
    flushesBefore,
    flushesAfter: kind === 'w' && after !== '',
    isDataOnly: false,
  };
}

/** `word` is in lower case. One that `words` lacks may still be the block layer's flags. */
export function operationOf(word: string, words: OpWords): Operation | undefined {
  const op = words.get(word);
  // HTTP's `HEAD` moves no data, as the block layer's `N` does not.
  if (op === undefined) return flagsOperation(word === 'head' ? 'n' : word);
  return { op, flushesBefore: false, flushesAfter: false, isDataOnly: word === 'fdatasync' };
}
