// Which files a fio job uses, how large they are, and how they are laid out.
import { mix32 } from '../../engine/random';
import { sum } from '../../engine/statistics';
import { parseWith, Rejection } from '../../schema/fields';
import { variant } from '../../schema/structures';
import { patterns } from '../patterns/registry';
import type { FileService, JobSpec } from './job';
import type { JobOptions } from './job-options';
import { type Mix, skewOf } from './shape';

export const MAX_FILES = 100_000;
const DEFAULT_BYTES = 2 ** 30;
export const DEVICE = /^(\/dev\/(?!shm\/)|\\\\\.\\)/;

/** The part of each file that a clone works on. */
export interface Extents {
  offsetBytes: number;
  /** By file, from that offset. */
  sizesBytes: number[];
  /** fio's `size`: what one pass moves. */
  passBytes: number;
  /** Whether the job says how long its files are, rather than taking them as they are. */
  isStated: boolean;
}

/** Colons part the names, unless they are escaped. */
const namesIn = (list: string | undefined): string[] =>
  list?.split(/(?<!\\):/).filter((name) => name !== '') ?? [];

/** As fio names them, so that jobs share a file here just where they would there. */
export function fileNamesOf(options: JobOptions, job: string, clone: number): string[] {
  const folders = namesIn(options.name('directory'));
  const given = namesIn(options.name('filename'));
  const format = options.name('filename_format') ?? '$jobname.$jobnum.$filenum';
  const count = given.length > 0 ? given.length : options.count('nrfiles');
  if (count > MAX_FILES) throw options.error('nrfiles', `is past the limit of ${MAX_FILES} files`);
  if (given.length === 0 && count === 1 && DEVICE.test(job)) return [job];
  return Array.from({ length: count }, (_, file) => {
    const parts: Record<string, string | number> = { jobname: job, jobnum: clone, filenum: file };
    const name =
      given[file] ?? format.replace(/\$(jobname|jobnum|filenum)/g, (_, part: string) => String(parts[part]));
    return folders.length > 0 && !DEVICE.test(name) ? `${folders[clone % folders.length]}/${name}` : name;
  });
}

/** A repeatable choice from 0 to 1, where fio draws at random. */
export const scattered = (index: number): number => (mix32(index + 1) >>> 0) / 2 ** 32;

/**
 * `knownBytes` is the length that an earlier job gave its file. `datasetBytes` is the notebook's: it
 * replaces a `size` in bytes, and is the whole of which a percentage is taken.
 */
export function extentsOf(
  options: JobOptions,
  { files, clone, blockBytes }: { files: number; clone: number; blockBytes: number },
  { knownBytes, datasetBytes }: { knownBytes?: number; datasetBytes?: number },
): Extents {
  const share = options.percentage('size');
  const stated = share === undefined ? options.amount('size') || undefined : undefined;
  const sizeBytes = stated && (datasetBytes ?? stated);
  const [low, high = low] = (datasetBytes ? [] : (options.text('filesize')?.split(/[-:]/) ?? [])).map(
    (end) => options.amount('filesize', end) ?? 0,
  );
  const statedLength = datasetBytes ? datasetBytes / files : high || knownBytes;
  if (statedLength === undefined && sizeBytes === undefined)
    options.warn(
      'a job has no `size` in bytes, so its file is taken to be 1 GiB; set `dataset` beside `fio` for another',
    );
  const isShifted = ['offset', 'offset_increment'].some((key) => options.percentage(key));
  if (statedLength === undefined && sizeBytes !== undefined && isShifted)
    options.warn('an offset in percent is taken of a file of 1 GiB; give the job a `filesize` for another');
  const lengthBytes = statedLength ?? DEFAULT_BYTES;

  const [first, increment] = ['offset', 'offset_increment'].map(
    (key) =>
      (options.percentage(key) ?? 0) * lengthBytes ||
      (options.text(key)?.endsWith('%') ? 0 : (options.amount(key) ?? 0)),
  );
  const alignBytes = isShifted ? options.amount('offset_align') || blockBytes : 1;
  const offsetBytes = Math.ceil((first + clone * increment) / alignBytes) * alignBytes;
  const sizesBytes = Array.from({ length: files }, (_, file) => {
    if (sizeBytes && !high) return Math.floor(sizeBytes / files);
    const ownBytes = high > low ? low + (high - low) * scattered(file + clone * files) : lengthBytes;
    // With nothing to say how long the file is, an offset in bytes is taken to lie within it.
    const restBytes = high || isShifted || knownBytes ? ownBytes - offsetBytes : ownBytes;
    return Math.floor(Math.min(restBytes, (share ?? 1) * ownBytes) / blockBytes) * blockBytes;
  });
  if (sizesBytes.every((bytes) => bytes < blockBytes))
    throw options.error(
      ['offset_increment', 'offset', 'filesize', 'size'].find((key) =>
        options.amount(key, options.text(key)?.replace(/[%:-].*/, '')),
      ) ?? 'bs',
      "leaves no room for one request in the job's file",
    );
  return {
    offsetBytes,
    sizesBytes,
    passBytes: Math.min(sizeBytes ?? Infinity, sum(sizesBytes)),
    isStated: Boolean(sizeBytes ?? high),
  };
}

/** fio fills the file of a job that reads or has `overwrite`, and otherwise only allocates it. */
export function layoutOf(options: JobOptions, { reads }: Mix, [name]: string[]): JobSpec['layout'] {
  const isMixed = /^(rand)?(rw|readwrite)/.test(options.text('rw') ?? '');
  if (DEVICE.test(name) || reads > 0 || isMixed || options.text('ioengine') === 'mmap') return 'written';
  if (options.flag('file_append') || options.flag('create_on_open')) return 'empty';
  if (options.flag('overwrite')) return 'written';
  return options.flag('fallocate', true) && options.text('fallocate') !== 'truncate' ? 'allocated' : 'empty';
}

export function serviceOf(options: JobOptions, files: number): FileService {
  const key = 'file_service_type';
  const [kind, written = ''] = (options.text(key) ?? 'roundrobin').split(/:(.*)/);
  const openFiles = Math.min(files, options.amount('openfiles') || files);
  if (kind === 'sequential') return { openFiles, requests: 0 };
  const skew = skewOf(options, key, kind, written);
  if (skew === undefined && kind !== 'roundrobin' && kind !== 'random')
    throw options.error(key, 'is not a way to choose files that fio has');
  const requests = skew === undefined && written !== '' ? options.amount(key, written) || 1 : 1;
  try {
    const pattern = kind === 'roundrobin' ? undefined : parseWith(variant(patterns), skew ?? 'uniform');
    return { openFiles, requests, pattern };
  } catch (error) {
    if (error instanceof Rejection || error instanceof AggregateError)
      throw options.error(key, 'is out of range');
    throw error;
  }
}
