import { FLOAT_ZERO } from '../../engine/floats';
import { KeyTable } from '../../engine/key-table';
import { Op, type Request } from '../../engine/request';
import type { LayerContext, WorkloadFacts } from './declaration';

/** A page of memory, and a block of a file system. */
export const PAGE_BYTES = 4096;

export const pageAt = (offsetBytes: number): number => Math.floor(offsetBytes / PAGE_BYTES);
/** How many pages so many bytes take up. */
export const pagesIn = (sizeBytes: number): number => Math.ceil(sizeBytes / PAGE_BYTES);

/** How much of the page lies before the request. */
export function skippedInPage({ offsetBytes }: Request, page: number, pageBytes = PAGE_BYTES): number {
  return Math.max(0, offsetBytes - page * pageBytes) | 0;
}

/** How much of the request falls in the page. */
export function bytesInPage(request: Request, page: number, pageBytes = PAGE_BYTES): number {
  const endBytes = Math.min(pageBytes, request.offsetBytes + request.sizeBytes - page * pageBytes);
  return (endBytes - skippedInPage(request, page, pageBytes)) | 0;
}

/** The client's request, or the background work, that this one serves. */
export function originOf(request: Request): Request {
  let origin = request;
  while (origin.parent !== null) origin = origin.parent;
  return origin;
}

/** Below a file system a layer is its disk, as a loop device is, and a flush must cover every file. */
export function isUnderFileSystem({ aboveTraits = [] }: LayerContext): boolean {
  return aboveTraits.some(({ kernelPart }) => kernelPart === 'file system');
}

/** What one layer knows of a file. Layers extend it with their own state. */
export class File {
  /** As requests name it. */
  id = 0;
  /** Counts from 0 in order of first sight. */
  number = 0;
  exists = false;
  /** Infinity for a trace's file, until the trace creates it. */
  lengthBytes = FLOAT_ZERO;

  /** The first page that a deletion or a creation empties. */
  static firstCleared({ op, offsetBytes }: Request): number {
    return op === Op.Create ? 0 : pagesIn(offsetBytes);
  }

  /** `initialBytes` is -1 if it does not exist at the start of the run. */
  startAt(initialBytes: number): void {
    this.exists = initialBytes >= 0;
    this.lengthBytes = Math.max(0, initialBytes);
  }

  /**
   * Applies a deletion or a creation, and returns the page after the last that it empties. A deletion that
   * reaches the end truncates, one of everything unlinks, and any other punches a hole.
   */
  clear({ op, offsetBytes, sizeBytes }: Request): number {
    if (op === Op.Delete && offsetBytes + sizeBytes < this.lengthBytes)
      return pageAt(offsetBytes + sizeBytes);
    this.exists = op === Op.Create || offsetBytes > 0;
    this.lengthBytes = op === Op.Create ? 0 : Math.min(this.lengthBytes, offsetBytes);
    return Infinity;
  }
}

/** The files that a layer has seen. */
export class Files<F extends File> {
  /** By `number`. */
  readonly all: F[] = [];
  private readonly numbers = new KeyTable();

  /** `onFirstSight` is given each new file, with its length at the start of the run. */
  constructor(
    private readonly workload: WorkloadFacts,
    private readonly create: () => F,
    private readonly onFirstSight?: (file: F) => void,
  ) {}

  get(id: number): F {
    const number = this.numbers.add(0, 0, id);
    if (number < this.all.length) return this.all[number];
    const file = this.create();
    file.id = id;
    file.number = number;
    file.startAt(this.workload.initialBytes(id));
    this.all.push(file);
    this.onFirstSight?.(file);
    return file;
  }
}
