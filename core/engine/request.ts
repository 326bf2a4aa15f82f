import type { Data } from './contents/data';
import { FLOAT_ZERO } from './floats';

/** What a request asks for. `Flush` is fsync above a file system and a cache flush below one. */
export enum Op {
  Read,
  Write,
  Flush,
  /** The range's data is no longer wanted: an unlink, a trim, or the deletion of a key. */
  Delete,
  // Only for a layer that understands `names`. They have no range.
  Open,
  /** The file now exists, and is empty. */
  Create,
  Stat,
}

/** Non-temporal stores, ordinary ones that are then flushed, or ones that the processor evicts in its own time. */
export type StoreKind = 'nt' | 'clwb' | 'plain';

/** What a program asks of the page cache with a read or write. These are bits. */
export enum Caching {
  Usual = 0,
  /** O_DIRECT. */
  Direct = 1,
  /** POSIX_FADV_RANDOM. */
  NoReadAhead = 2,
  /** POSIX_FADV_DONTNEED on the whole file came just before it. */
  DropsFile = 4,
  /** The read is a step of a range scan. */
  Scan = 8,
  /** sync_file_range: a flush that writes dirty pages back, and goes no further. Only for a layer that understands `writeBack`. */
  WriteBackOnly = 16,
}

/** Whatever carries on with a request when its wait is over. */
export interface Continuation {
  resume(request: Request): void;
}

const NOBODY: Continuation = {
  resume(): void {
    throw new Error('a request was completed after its release');
  },
};

/**
 * One operation in flight, and the only kind of event. Whoever takes a request from the pool owns
 * it, hears of its completion, and gives it back.
 */
export class Request {
  op: Op = Op.Read;
  /** The address space: a file above a file system, a volume below one. */
  file = 0;
  offsetBytes = FLOAT_ZERO;
  sizeBytes = 0;
  /** Whether caches keep it whole under its 64-bit id, rather than split into blocks. */
  isObject = false;
  idLow = 0;
  idHigh = 0;
  /** On whose behalf it runs. Children inherit both. */
  tenant = 0;
  client = 0;
  /** For how long a cache may keep the object, or 0; and when it was asked for, on its trace's own clock. Children inherit both. */
  ttlSeconds = 0;
  traceSeconds = 0;
  issuedNs = FLOAT_ZERO;
  /** A write that must be durable when it completes: O_SYNC, or FUA. Only for a layer that understands `syncWrites`. */
  isSync = false;
  /** A flush or a synchronous write that may leave out timestamps: fdatasync, or O_DSYNC. */
  isDataOnly = false;
  /** `Caching` bits. Only a client's own request has any; the page cache finds them through `parent`. */
  caching = 0;
  /** How a write to memory is made, if not as the device's `store` says. Only for a device. */
  store: StoreKind | null = null;
  /** In `mode: crash`, what a write carries or a completed read returns. Children inherit none of these four. */
  data: Data | null = null;

  owner: Continuation = NOBODY;
  /** The request that this one helps to serve; null for background work, which nobody waits for. */
  parent: Request | null = null;
  // Scratch for the owner, who must set what it reads: neither the pool nor `child` does.
  /** How far it has come in a procedure. */
  step = 0;
  /** The number of what it works on, such as an entry, a slot or a segment. */
  subject = 0;
  /** Bits, which the owner names with an enum. */
  flags = 0;
  /** The first of its chain of claims on locks. */
  firstClaim = 0;
  /** How much of its parent's range lies before its own. */
  skippedBytes = 0;

  /** Scratch for the layer now serving it: how many things it still waits for, and when it came. */
  pending = 0;
  arrivedNs = FLOAT_ZERO;

  /** When and where it wakes, while it is in the event queue. */
  wakeNs = FLOAT_ZERO;
  waker: Continuation = NOBODY;
  /** Its successor in a `RequestQueue`. */
  next: Request | null = null;

  constructor(readonly id: number) {}

  /**
   * Tells the owner that the request is done. The caller must not touch it afterwards. A hot path whose requests have
   * one kind of owner calls `owner.resume` itself: V8 can then inline that, while here it meets every kind.
   */
  complete(): void {
    this.owner.resume(this);
  }
}

/** Recycles requests, so that a run allocates only as many as are ever in flight at once. */
export class RequestPool {
  /** Every request made so far, by id. */
  readonly all: Request[] = [];
  private free: Request | null = null;

  acquire(owner: Continuation): Request {
    const request = this.free ?? this.create();
    this.free = request.next;
    request.next = null;
    request.parent = null;
    request.owner = owner;
    request.isSync = request.isDataOnly = false;
    request.caching = Caching.Usual;
    request.ttlSeconds = 0;
    request.store = request.data = null;
    return request;
  }

  /** A request that starts as a copy of `parent`, for a layer to adjust and pass down. */
  child(parent: Request, owner: Continuation): Request {
    const child = this.acquire(owner);
    child.parent = parent;
    child.op = parent.op;
    child.file = parent.file;
    child.offsetBytes = parent.offsetBytes;
    child.sizeBytes = parent.sizeBytes;
    child.isObject = parent.isObject;
    child.idLow = parent.idLow;
    child.idHigh = parent.idHigh;
    child.tenant = parent.tenant;
    child.client = parent.client;
    child.ttlSeconds = parent.ttlSeconds;
    child.traceSeconds = parent.traceSeconds;
    return child;
  }

  /** A child that also has what children do not inherit, for something that passes a request on and must see it end. */
  copy(parent: Request, owner: Continuation): Request {
    const copy = this.child(parent, owner);
    copy.isSync = parent.isSync;
    copy.isDataOnly = parent.isDataOnly;
    copy.store = parent.store;
    copy.data = parent.data;
    copy.issuedNs = parent.issuedNs;
    return copy;
  }

  /** A block request that no client waits for, on behalf of `tenant`. The caller sets its range. */
  background(owner: Continuation, op: Op, file: number, tenant = 0): Request {
    const request = this.acquire(owner);
    request.op = op;
    request.file = file;
    request.isObject = false;
    request.tenant = tenant;
    request.client = 0;
    return request;
  }

  release(request: Request): void {
    request.owner = NOBODY;
    request.next = this.free;
    this.free = request;
  }

  private create(): Request {
    const request = new Request(this.all.length);
    this.all.push(request);
    return request;
  }
}

/** Requests waiting in arrival order, linked through the requests themselves. */
export class RequestQueue {
  first: Request | null = null;
  private last: Request | null = null;

  push(request: Request): void {
    request.next = null;
    if (this.last === null) this.first = request;
    else this.last.next = request;
    this.last = request;
  }

  /** Empties it, and returns the first request, with the rest still linked behind. */
  takeAll(): Request | null {
    const { first } = this;
    this.first = this.last = null;
    return first;
  }

  shift(): Request | null {
    const request = this.first;
    if (request === null) return null;
    this.first = request.next;
    if (this.first === null) this.last = null;
    return request;
  }
}
