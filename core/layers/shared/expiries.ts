import { grown } from '../../engine/arrays';
import type { Request } from '../../engine/request';

const NEVER = 2 ** 31 - 1;

/** When each of a cache's objects expires, in whole seconds of the trace's own clock, however fast that is replayed. */
export class Expiries {
  /** Of the request being served. */
  nowSeconds = 0;
  ttlSeconds = 0;
  private byObject = new Int32Array(256);

  serve({ traceSeconds, ttlSeconds }: Request): void {
    this.nowSeconds = traceSeconds;
    this.ttlSeconds = ttlSeconds;
  }

  hasExpired(object: number): boolean {
    return this.byObject[object] <= this.nowSeconds;
  }

  /** The TTL to pass on with the object: 0 if it has none, and -1 if it has run out. */
  ttlOf(object: number): number {
    const expirySeconds = this.byObject[object];
    return expirySeconds === NEVER ? 0 : Math.max(0, expirySeconds - this.nowSeconds) || -1;
  }

  /** The object has been stored. It takes the request's TTL, or else `keptTtl`, as after memcached's `incr`. */
  start(object: number, keptTtl = 0): void {
    if (object >= this.byObject.length) this.byObject = grown(this.byObject, object);
    const ttlSeconds = this.ttlSeconds || keptTtl;
    this.byObject[object] = ttlSeconds === 0 ? NEVER : Math.min(NEVER, this.nowSeconds + ttlSeconds);
  }
}
