import { grown } from '../../../engine/arrays';
import { Image } from '../../../engine/contents/image';
import { FLOAT_ZERO } from '../../../engine/floats';
import { RequestQueue } from '../../../engine/request';
import { File } from '../../shared/files';
import { List } from '../../shared/lists';
import { Mutex, type Task } from '../../shared/task';
import { FilePages } from './file-pages';

/** The most that one copy or one request below covers: 1 MiB. */
export const MAX_RUN_PAGES = 256;

export const enum PageFlag {
  Loading = 1,
  Dirty = 2,
  Writing = 4,
  Busy = Loading | Dirty | Writing,
  /** Dirty again while it is being written, and promised to the call that `awaiterOf` names. */
  Claimed = 8,
  /** Reading it starts the next read-ahead window. */
  Marker = 16,
  /** Deleted while it was loading, so what arrives is void. */
  Doomed = 32,
  Referenced = 64,
  Active = 128,
  /** On neither list of the memory, until it stops being busy. */
  Parked = 256,
  // Only NVPC sets these.
  InNvm = 512,
  Unlogged = 1024,
}

export class CachedFile extends File {
  /** Held by a write or a deletion, as the inode's lock is. */
  readonly lock = new Mutex();
  readonly pages = new List();
  /** Its dirty pages that no write-back has taken or claimed. */
  readonly dirty = new List();
  /** The calls that wait for its write-backs, oldest first. */
  readonly syncs = new RequestQueue();
  /** The tenant that last wrote it, whose background write-back it is, as with Linux's cgroups. */
  tenant = 0;
  /** Where a sequential reader would go on. */
  nextReadPage = 0;
  /** When it joined the flusher's queue, or -1 if it is not on it. */
  dirtiedNs = -1;
}

/** A system call in progress, or a turn of the flusher. */
export class CallState<F extends CachedFile = CachedFile> {
  file!: F;
  /** The `Caching` bits that it goes by. */
  caching = 0;
  /** How far it has come. */
  atBytes = FLOAT_ZERO;
  /** Its pages below this one were not cached when it asked. */
  missedUntilPage = 0;
  /** The write-backs that it still waits for. */
  writeBacks = 0;
}
export type Call<F extends CachedFile = CachedFile> = Task<CallState<F>>;

/** The cached pages, and their state. */
export class Pages<F extends CachedFile = CachedFile> extends FilePages<F> {
  /** What they hold, in `mode: crash`. */
  readonly contents: Image | null;
  private flags = new Uint16Array(256);
  private awaiters = new Int32Array(256);

  constructor(files: F[], carriesData: boolean) {
    super(files);
    this.contents = carriesData ? new Image() : null;
  }

  protected listOf(file: F): List {
    return file.pages;
  }

  override add(file: F, index: number): number {
    const page = super.add(file, index);
    if (page >= this.flags.length) {
      this.flags = grown(this.flags, page);
      this.awaiters = grown(this.awaiters, page);
    }
    this.flags[page] = 0;
    return page;
  }

  has(page: number, flags: PageFlag): boolean {
    return (this.flags[page] & flags) !== 0;
  }

  set(page: number, flags: PageFlag): void {
    this.flags[page] |= flags;
  }

  unset(page: number, flags: PageFlag): void {
    this.flags[page] &= ~flags;
  }

  /** The id of a request: of the load that fills the page, or of the call that claimed it. */
  awaiterOf(page: number): number {
    return this.awaiters[page];
  }

  setAwaiter(page: number, requestId: number): void {
    this.awaiters[page] = requestId;
  }
}
