import { posix } from 'node:path';
import { Caching, Op } from '../../../../engine/request';
import { MAX_REQUEST_BYTES } from '../../../sizes';
import { EventReader } from '../../event-reader';
import type { Reading, TraceFormat } from '../../format';
import { aioRequestsIn } from './aio';
import { hasFlag, type OpenFile, type TracedFile, TracedFiles } from './files';
import { hasTime, isCall, StraceLog, type SystemCall } from './log';

const TRANSFER = /^(p?)(read|write)(64|v|v2)?$/;
/** In place of an offset: wherever the descriptor has got to. */
const CURRENT = -1;

const STATUS = /^(old|new)?[fl]?stat(at|x)?(64)?$/;

const RECORDER = 'record the block layer instead, with blktrace or biosnoop';
const UNSEEN = {
  ring: `the I/O of io_uring is missing, since strace cannot see it; ${RECORDER}. Calls`,
  aio: `requests of libaio are missing, since the log does not show them; add \`-e abbrev=!io_submit\` to strace, or ${RECORDER}. Calls`,
  mapping: `files are mapped shared and writable, and I/O through a mapping is missing; ${RECORDER}. Calls`,
};

/** A call's paths, each within the folder that `-y` shows before it, if it shows one. */
const pathsIn = (args: string): string[] =>
  [...args.matchAll(/(?:<([^>]*)>, )?"((?:[^"\\]|\\.)*)"/g)].map(([, folder = '', path]) =>
    posix.join(path.startsWith('/') ? '' : folder, path),
  );

/** An offset that is passed by pointer shows as `[4096]`, or as `NULL`. */
const pointedOffset = (arg = ''): number => Number(/^\[(\d+)/.exec(arg)?.[1] ?? CURRENT);

class StraceReader extends EventReader {
  private readonly files = new TracedFiles();
  private readonly log = new StraceLog(this.files);
  /** The files that have been written since they were last synced. */
  private readonly unsynced = new Set<TracedFile>();
  private hasSubmissions = false;

  protected parse(line: string): string | undefined {
    const call = this.log.read(line);
    if (call === 'stray')
      return "it is not a system call; use `strace -o FILE` to keep the program's own output apart";
    this.timeNs = this.log.timeNs;
    return call && this.perform(call);
  }

  private perform(call: SystemCall): string | undefined {
    const { files } = this;
    const { pid, name, args, result, resultPath } = call;
    const opened = this.openFileAt(pid, args);
    const [, positioned, direction, suffix] = TRANSFER.exec(name) ?? [];
    if (direction !== undefined) {
      const offsetBytes = positioned
        ? Number((suffix === 'v2' ? /(-?\d+), [\w|]+$/ : /(-?\d+)$/).exec(args)?.[1])
        : CURRENT;
      const flags = suffix === 'v2' ? args : '';
      return this.transfer(opened, direction === 'write' ? Op.Write : Op.Read, offsetBytes, result, flags);
    }
    if (/^(copy_file_range|splice|sendfile(64)?)$/.test(name)) return this.copy(call);
    if (/^(open|openat2?|creat)$/.test(name)) {
      const { file } = files.open(pid, result, resultPath ?? pathsIn(args)[0] ?? '', args);
      if (
        name === 'creat' ||
        hasFlag(args, 'O_TRUNC') ||
        (hasFlag(args, 'O_CREAT') && hasFlag(args, 'O_EXCL'))
      )
        this.resize(file, 0);
    } else if (name === 'fsync' || name === 'fdatasync') {
      this.flush(opened?.file, name === 'fdatasync');
    } else if (name === 'sync' || name === 'syncfs') {
      this.tally('syncs of a whole file system, replayed as an fsync of each file written');
      for (const file of this.unsynced) this.later(() => this.flush(file, false));
    } else if (name === 'close') {
      files.assign(pid, parseInt(args), undefined);
    } else if (/^dup[23]?$/.test(name) || (name === 'fcntl' && args.includes('F_DUPFD'))) {
      files.assign(pid, result, opened);
    } else if (/^unlink(at)?$/.test(name)) {
      this.discard(files.unlink(pathsIn(args)[0] ?? ''), 0);
    } else if (/^rename(at2?)?$/.test(name)) {
      const [from = '', to = ''] = pathsIn(args);
      this.discard(files.rename(from, to), 0);
    } else if (name === 'io_submit') {
      this.submitAll(call);
    } else {
      this.noteLength(call, opened);
      this.noteHints(call, opened);
      this.noteUnseen(call);
    }
    return undefined;
  }

  /** An append goes to the file's end, which these calls show or move. */
  private noteLength({ name, args, result }: SystemCall, opened: OpenFile | undefined): void {
    const learn = (file: TracedFile | undefined, lengthBytes: number): void => {
      if (file && lengthBytes >= 0) Object.assign(file, { lengthBytes, isLengthKnown: true });
    };
    const lastNumber = (): number => Number(/(\d+)$/.exec(args)?.[1]);
    if (name === 'lseek' && opened) {
      opened.positionBytes = result;
      const fromEnd = /(-?\d+), SEEK_END$/.exec(args)?.[1];
      learn(opened.file, result - Number(fromEnd));
    } else if (/^f?truncate(64)?$/.test(name)) {
      this.resize(
        name.startsWith('f') ? opened?.file : this.files.named(pathsIn(args)[0] ?? ''),
        lastNumber(),
      );
    } else if (name === 'fallocate' && opened?.file) {
      const [, offset, length] = /, 0, (\d+), (\d+)$/.exec(args) ?? [];
      opened.file.lengthBytes = Math.max(opened.file.lengthBytes, Number(offset) + Number(length) || 0);
    } else if (STATUS.test(name) && args.includes('S_IFREG')) {
      const path = /^[^"]*""|^[^"]*$/.test(args) ? undefined : pathsIn(args)[0];
      learn(
        path === undefined ? opened?.file : this.files.fileAt(path),
        Number(/\bstx?_size=(\d+)/.exec(args)?.[1]),
      );
    }
  }

  /** What the program tells the kernel of how it will use a descriptor. */
  private noteHints({ name, args }: SystemCall, opened: OpenFile | undefined): void {
    if (opened?.file === undefined) return;
    if (name.startsWith('fcntl') && hasFlag(args, 'F_SETFL')) {
      opened.appends = hasFlag(args, 'O_APPEND');
      opened.isDirect = hasFlag(args, 'O_DIRECT');
    } else if (name.startsWith('fadvise')) {
      const [, offset, length, advice] = /(\d+), (\d+), POSIX_FADV_(\w+)$/.exec(args) ?? [];
      const isWhole = offset === '0' && (length === '0' || Number(length) >= opened.file.lengthBytes);
      if (/^(RANDOM|NORMAL|SEQUENTIAL)$/.test(advice)) opened.isAdvisedRandom = advice === 'RANDOM';
      else if (advice === 'DONTNEED' && isWhole) opened.file.isDropped = true;
    } else if (name.startsWith('sync_file_range')) {
      this.tally('calls of sync_file_range, which are left out');
    }
  }

  private noteUnseen({ pid, name, args, result }: SystemCall): void {
    if (/^io_uring_(setup|enter)$/.test(name)) this.tally(UNSEEN.ring, 'warning');
    else if (name === 'msync') this.tally(UNSEEN.mapping, 'warning');
    else if (/^io_p?getevents$/.test(name) && result > 0 && !this.hasSubmissions)
      this.tally(UNSEEN.aio, 'warning');
    if (!/^mmap2?$/.test(name) || !/\bMAP_SHARED/.test(args) || !hasFlag(args, 'PROT_WRITE')) return;
    const descriptor = /MAP_\w+[\w|]*, (\d.*)/.exec(args)?.[1];
    if (this.openFileAt(pid, descriptor)?.file) this.tally(UNSEEN.mapping, 'warning');
  }

  private submitAll({ pid, args, result }: SystemCall): void {
    const requests = aioRequestsIn(args).slice(0, result);
    this.hasSubmissions = true;
    if (requests.length < result) this.tally(UNSEEN.aio, 'warning');
    else
      this.tally(
        `libaio's requests are replayed as submitted, though some may have failed or fallen short; to be sure, ${RECORDER}. Calls`,
        'warning',
      );
    for (const { op, isDataOnly, descriptor, offsetBytes, sizeBytes, text } of requests) {
      const opened = this.openFileAt(pid, descriptor);
      this.later(() =>
        op === Op.Flush
          ? this.flush(opened?.file, isDataOnly)
          : this.transfer(opened, op, offsetBytes, sizeBytes, text),
      );
    }
  }

  /** What the descriptor at the start of `args` refers to. */
  private openFileAt(pid: string, args = ''): OpenFile | undefined {
    const [, descriptor, path] = /^(\d+)(?:<([^>]*?)(?: \(deleted\))?>)?/.exec(args) ?? [];
    return descriptor === undefined ? undefined : this.files.find(pid, Number(descriptor), path);
  }

  /** A copy within the kernel, as `cp` makes, is a read and then a write. */
  private copy({ pid, name, args, result }: SystemCall): string | undefined {
    const each = args.match(/(?=\S)(?:<[^>]*>|[^,])+/g) ?? [];
    const [from, fromOffset, to, toOffset] = name.startsWith('sendfile') ? [each[1], each[2], each[0]] : each;
    return (
      this.transfer(this.openFileAt(pid, from), Op.Read, pointedOffset(fromOffset), result) ??
      this.transfer(this.openFileAt(pid, to), Op.Write, pointedOffset(toOffset), result)
    );
  }

  private transfer(
    opened: OpenFile | undefined,
    op: Op,
    givenBytes: number,
    sizeBytes: number,
    flags = '',
  ): string | undefined {
    if (opened?.file === undefined || sizeBytes === 0) return undefined;
    if (Number.isNaN(givenBytes)) return 'its offset cannot be read';
    const { file } = opened;
    const isWrite = op === Op.Write;
    const appends = isWrite && (opened.appends || hasFlag(flags, 'RWF_APPEND'));
    if (appends && !file.isLengthKnown)
      this.tally('appends to a file whose length the log does not show, placed after the furthest byte seen');
    const offsetBytes = appends ? file.lengthBytes : givenBytes >= 0 ? givenBytes : opened.positionBytes;
    if (givenBytes < 0) opened.positionBytes = offsetBytes + sizeBytes;
    file.lengthBytes = Math.max(file.lengthBytes, offsetBytes + sizeBytes);
    // Linux moves up to 2 GiB in a call, which is two requests.
    const caching = opened.isDirect
      ? Caching.Direct
      : opened.isAdvisedRandom
        ? Caching.NoReadAhead
        : Caching.Usual;
    const restBytes = sizeBytes - MAX_REQUEST_BYTES;
    this.emit(
      op,
      file.key,
      offsetBytes,
      Math.min(sizeBytes, MAX_REQUEST_BYTES),
      caching | (file.isDropped ? Caching.DropsFile : 0),
    );
    const cause =
      restBytes > 0
        ? this.emit(op, file.key, offsetBytes + MAX_REQUEST_BYTES, restBytes, caching)
        : undefined;
    file.isDropped = false;
    if (!isWrite) return cause;
    const syncs = hasFlag(flags, 'RWF_SYNC')
      ? 'all'
      : (opened.syncs ?? (hasFlag(flags, 'RWF_DSYNC') ? 'data' : undefined));
    this.unsynced.add(file);
    if (syncs) this.flush(file, syncs === 'data');
    return cause;
  }

  private flush(file: TracedFile | undefined, isDataOnly: boolean): void {
    if (file === undefined) return;
    this.unsynced.delete(file);
    this.emitFlush(file.key, isDataOnly);
  }

  private resize(file: TracedFile | undefined, lengthBytes: number): void {
    if (file === undefined || Number.isNaN(lengthBytes)) return;
    this.discard(file, lengthBytes);
    Object.assign(file, { lengthBytes, isLengthKnown: true });
  }

  private discard(file: TracedFile | undefined, keptBytes: number): void {
    if (file === undefined || !(file.lengthBytes > keptBytes)) return;
    this.emit(Op.Delete, file.key, keptBytes, file.lengthBytes - keptBytes);
    file.lengthBytes = keptBytes;
    if (keptBytes === 0) this.unsynced.delete(file);
  }
}

export const strace: TraceFormat = {
  name: 'strace',
  description:
    '[Record](traces.md#recording-your-own) with `strace -f -ttt -y`. Reads, writes, copies, syncs, truncations and deletions of files ' +
    'and block devices are kept, with O_DIRECT. I/O through `mmap` or `io_uring` is not seen, and is warned of.',
  detect: ({ lines }) => (lines.slice(0, 50).some(isCall) ? 'layout' : undefined),
  interpret({ lines }): Reading {
    const hasTimes = lines.some(hasTime);
    return {
      layout: `system calls on files, ${hasTimes ? 'time in s, ' : ''}offset and size in B`,
      hasTimes,
      hasAddresses: true,
      open: (input, options) => new StraceReader(input.lines, options),
    };
  },
};
