// What a fio job does beyond the workload keys that it is turned into. All of it is plain data.
import type { Variant } from '../../schema/structures';

/** For reads, and then for writes. A job that trims keeps its trims' values in place of its writes'. */
export type PerDirection<T> = [read: T, write: T];

export interface JobFile {
  /** Within the tenant's `space`. */
  number: number;
  /** Of the tenant's `dataset`. */
  share: number;
}

/** Which file each request goes to. */
export interface FileService {
  /** Among how many of the unfinished files it chooses. */
  openFiles: number;
  /** How many requests in a row go to one file. 0 is all of them. */
  requests: number;
  /** In turn if left out. With any pattern but `uniform`, no file is ever finished. */
  pattern?: Variant;
}

/** Where in a file each request goes, besides the `pattern`. */
export interface Placement {
  /** What a random offset is a multiple of, if not the tenant's `align`. */
  alignBytes?: PerDirection<number>;
  /** Whether the `shuffled` pattern cuts a request short where it meets a block that was used. */
  hasRandomMap: boolean;
  /** Added to each sequential offset: `rw=write:4k`. */
  skipBytes: number;
  /** One request in so many draws an offset: `rw=randread:8`. The others follow on, or repeat it. */
  runLength: number;
  repeatsOffset: boolean;
  /** The share of those draws that are in fact random: `percentage_random`. */
  randomShares: PerDirection<number>;
  /** `bs_is_seq_rand`: the sizes of reads are those of sequential requests, and of writes those of random ones. */
  sizesByOrder: boolean;
  /** `zonemode=strided`: it moves `sizeBytes` within `rangeBytes`, and then skips on. */
  zones?: { sizeBytes: number; rangeBytes: number; skipBytes: number };
}

/** A pass ends once it has moved `passBytes` or finished every file. The files are then closed and opened again. */
export interface Passes {
  passBytes: number;
  /** Absent if only time, or the tenant's `stopAfter`, ends the job. */
  limit?: { passes: number; bytes: number; requests?: number; hasIoSize: boolean };
  invalidates: boolean;
  /** When files are synced, besides after writes. */
  syncsAt?: 'close' | 'end';
  /** What was written is read back after so many writes; 0 is at the end of each pass. */
  verifyEvery?: number;
}

/** How fio's one thread for the job submits requests. */
export interface Submission {
  /** Once its queue is full, it waits until so many places are free. */
  refill: number;
  /** Whether nothing is submitted during an fsync. */
  syncBlocks: boolean;
  /** 0 is no limit. With `isPoisson` each request counts as one of `smallestBytes`. */
  rate?: { bytesPerSecond: PerDirection<number>; smallestBytes: PerDirection<number>; isPoisson: boolean };
  /** It pauses after so many requests or so much time, whichever is not 0 and comes first. */
  think?: { pauseNs: number; requests: number; workNs: number; delaysRate: boolean };
  /** Jobs with one id issue requests in proportion to their weights. */
  flow?: { id: number; weight: number };
}

export interface JobSpec {
  /** Shared by its clones. */
  section: string;
  /** fio's reporting group, which `stonewall` and `new_group` start. */
  group: number;
  /** From the start of the run. */
  notBeforeNs: number;
  rampNs: number;
  /** Which jobs end when it does. */
  ends?: 'group' | 'running' | 'all';
  /** How its files are at the start, if it is the first job to use them. */
  layout: 'written' | 'allocated' | 'empty';
  /** Whether fio would have gone through a page cache. */
  isBuffered: boolean;
  /** Whether it tells the kernel not to read ahead. */
  advisesRandom: boolean;
  trims?: 'only' | 'before writes';
  /** Whether it makes no read or write at all. */
  isIdle: boolean;
  /** Whether a key beside `fio` asks for requests that only a plain generator can make. */
  isPlain?: boolean;
  /** About how many requests it makes, where that does not depend on the stack. */
  expectedRequests?: number;
  files: JobFile[];
  service: FileService;
  placement: Placement;
  passes: Passes;
  /** Absent where a key beside `fio` sets the load in a way that fio has no words for. */
  submission?: Submission;
}
