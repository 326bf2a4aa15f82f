import { Op } from '../../../../engine/request';
import { sum } from '../../../../engine/statistics';

/** One request of an `io_submit`. */
export interface AioRequest {
  op: Op;
  isDataOnly: boolean;
  /** As it is written, with any path. */
  descriptor: string;
  offsetBytes: number;
  sizeBytes: number;
  /** All of it, for its flags. */
  text: string;
}

/** Older versions of strace leave out the prefixes. */
const OPCODE =
  /(?:IOCB_CMD_|[{ ])(preadv?|pwritev?|fsync|fdsync), (?:aio_reqprio=[^,]*, )?(?:aio_)?file?des[=:](\d+(?:<[^>]*>+)?)/gi;

/** Those that the log shows in full. `-s 0` alone shows none, and other values at most so many. */
export function aioRequestsIn(args: string): AioRequest[] {
  const plain = args
    .replace(/"(?:[^"\\]|\\.)*"/g, '""')
    .replace(/aio_rw_flags=([\w|]+), (aio_lio_opcode=\w+, .*?aio_fildes=\d+(?:<[^>]*>+)?)/g, '$2, $1');
  const starts = [...plain.matchAll(OPCODE)];
  return starts.flatMap(({ 1: opcode, 2: descriptor, index }, i) => {
    const text = plain.slice(index, starts.at(i + 1)?.index);
    const op = /read/i.test(opcode) ? Op.Read : /write/i.test(opcode) ? Op.Write : Op.Flush;
    const sizes = [...text.matchAll(/(?:nbytes|iov_len)[=:](\d+)/g)].map(([, digits]) => Number(digits));
    const offsetBytes = Number(/offset[=:](\d+)/.exec(text)?.[1]);
    const isWhole =
      op === Op.Flush || (sizes.length > 0 && offsetBytes >= 0 && !/\.\.\.\], aio_offset/.test(text));
    return isWhole
      ? [{ op, isDataOnly: /fdsync/i.test(opcode), descriptor, offsetBytes, sizeBytes: sum(sizes), text }]
      : [];
  });
}
