import { hashKey } from '../../engine/key-table';
import type { Request } from '../../engine/request';
import { Bank } from '../../engine/resources';
import { NS_PER_SECOND } from '../../engine/simulation';
import { StreamDetector } from '../streams';
import type { Dies } from './dies';
import type { Ftl } from './ftl';
import { CHUNK_BYTES, type FlashOptions } from './options';
import type { Variation } from './variation';
import type { WriteBuffer } from './write-buffer';

const AHEAD_BITS = 11;

/** Reads chunks from their dies or the write buffer, and reads ahead of sequential streams. */
export class Reader {
  readonly channels: Bank;
  private readonly streams = new StreamDetector();
  /** The pages that were read ahead, and when each is ready. */
  private readonly aheadPages = new Float64Array(1 << AHEAD_BITS).fill(-1);
  private readonly aheadReadyNs = new Float64Array(1 << AHEAD_BITS);
  private readonly pageChunks: number;
  private readonly prefetchPages: number;
  private readonly chunkNs: number;
  private readonly largeReadNs: number;
  private readonly unitChunks: number;
  /** When the current request reaches the media, and when the last chunks sensed are ready. */
  private startNs = 0;
  private readyNs = 0;

  constructor(
    private readonly options: FlashOptions,
    private readonly ftl: Ftl,
    private readonly dies: Dies,
    private readonly buffer: WriteBuffer,
    private readonly variation: Variation,
  ) {
    this.unitChunks = options.mappingUnit / CHUNK_BYTES;
    this.largeReadNs = options.largeReadTime ?? options.readTime;
    this.channels = new Bank(options.channels);
    this.pageChunks = Math.floor(options.page / CHUNK_BYTES);
    this.prefetchPages = Math.ceil(options.prefetch / options.page);
    this.chunkNs = (CHUNK_BYTES * NS_PER_SECOND) / options.channelBandwidth;
  }

  /** Moves `request.wakeNs` on to when its chunks have been read. */
  read(request: Request, firstChunk: number, chunks: number): void {
    const readsAhead = this.streams.continuesStream(request) && this.prefetchPages > 0;
    const usualNs = chunks > 1 || readsAhead ? this.largeReadNs : this.options.readTime;
    // Neighbouring data lies in the same kind of page on each die.
    this.variation.drawPageRead();
    this.dies.lengthNs = usualNs * this.variation.factor;
    this.startNs = request.wakeNs;
    if (!readsAhead) {
      this.sense(firstChunk, chunks, this.ftl.shiftFor(this.unitOf(firstChunk)));
      request.wakeNs = this.readyNs;
      return;
    }
    const lastPage = Math.floor((firstChunk + chunks - 1) / this.pageChunks);
    for (let page = Math.floor(firstChunk / this.pageChunks); page <= lastPage; page++) {
      request.wakeNs = Math.max(request.wakeNs, this.aheadReadyNs[this.fetch(page)]);
    }
    let page = lastPage + this.prefetchPages;
    while (page > lastPage && this.aheadPages[slotOf(page)] !== page) page--;
    while (page < lastPage + this.prefetchPages) this.fetch(++page);
  }

  /** Reads a page unless it has been read ahead, and returns its slot. */
  private fetch(page: number): number {
    const slot = slotOf(page);
    if (this.aheadPages[slot] !== page) {
      this.sense(page * this.pageChunks, this.pageChunks, 0);
      this.aheadPages[slot] = page;
      this.aheadReadyNs[slot] = this.readyNs;
    }
    return slot;
  }

  /** Neighbouring chunks on one die share a page read. */
  private sense(firstChunk: number, chunks: number, shift: number): void {
    const { ftl, channels, dies } = this;
    let endNs = this.startNs;
    for (let done = 0, run; done < chunks; done += run) {
      const chunk = firstChunk + done;
      const unit = this.unitOf(chunk);
      const die = ftl.dieOf(unit);
      run = 1;
      if (this.buffer.holds(unit, die)) continue;
      const longest = Math.min(chunks - done, this.pageChunks);
      while (run < longest && ftl.dieOf(this.unitOf(chunk + run)) === die) run++;
      const shifted = die + shift < dies.count ? die + shift : die + shift - dies.count;
      // The bus really follows the die. Booking it first gives the same total and keeps both in arrival order.
      dies.timeNs = channels.serve(shifted % channels.count, this.startNs, run * this.chunkNs);
      dies.read(shifted);
      endNs = Math.max(endNs, dies.timeNs + this.options.lookupTime);
    }
    this.readyNs = endNs;
  }

  private unitOf(chunk: number): number {
    return this.unitChunks === 1 ? chunk : Math.floor(chunk / this.unitChunks);
  }
}

function slotOf(page: number): number {
  return hashKey(page | 0, 0, 0) >>> (32 - AHEAD_BITS);
}
