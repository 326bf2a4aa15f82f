import { deliver } from '../../../engine/contents/carry';
import type { Layer } from '../../../engine/layer';
import { Op } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { originOf, pageAt, pagesIn } from '../../shared/files';
import type { Then } from '../../shared/task';
import { type CachedFile, type Call, PageFlag, type Pages } from './pages';
import type { WriteBack } from './write-back';

/** How a call goes on in the page cache. */
export interface Sequels<F extends CachedFile> {
  /** Frees a page that is clean and idle. */
  drop: (page: number) => void;
  /** Once the file's pages are dropped. */
  serve: Then<Call<F>>;
  afterRead: Then<Call<F>>;
  afterWrite: Then<Call<F>>;
}

/** The calls that go round the cached pages: O_DIRECT, and POSIX_FADV_DONTNEED. */
export class DirectIo<F extends CachedFile> {
  constructor(
    private readonly simulation: Simulation,
    private readonly below: Layer,
    private readonly pages: Pages<F>,
    private readonly writeBack: WriteBack,
    private readonly sequels: Sequels<F>,
  ) {}

  /** As Linux does, it first writes back the dirty pages of its range, and a write then drops them all. */
  transfer(call: Call<F>): void {
    const { served, state } = call;
    const { file } = state;
    if (file.pages.length === 0) return this.passDown(call);
    const endIndex = pagesIn(served.offsetBytes + served.sizeBytes);
    for (let index = pageAt(served.offsetBytes); index < endIndex; index++) this.writeBack.add(call, index);
    this.writeBack.await(call, this.passDown);
  }

  /** Writes the file back and drops its pages. That is a call of its own, so it is no part of the request's latency. */
  dropFile(call: Call<F>): void {
    call.request.arrivedNs = this.simulation.nowNs;
    this.writeBack.addAll(call);
    this.writeBack.await(call, this.endDropping);
  }

  private readonly endDropping: Then<Call<F>> = (call) => {
    this.pages.forEach(call.state.file, 0, Infinity, this.dropIfIdle);
    originOf(call.served).issuedNs += this.simulation.nowNs - call.request.arrivedNs;
    this.sequels.serve(call);
  };

  private readonly passDown: Then<Call<F>> = (call) => {
    const { state } = call;
    const { op, offsetBytes, sizeBytes, data } = call.served;
    const isWrite = op === Op.Write;
    if (isWrite) state.file.lengthBytes = Math.max(state.file.lengthBytes, offsetBytes + sizeBytes);
    call.send(this.below, op, state.file.id, offsetBytes, sizeBytes, isWrite ? data : null);
    call.run(isWrite ? this.endWrite : this.endRead);
  };

  private readonly endRead: Then<Call<F>> = (call) => {
    deliver(call.served, call.served.offsetBytes, call.request.data);
    this.sequels.afterRead(call);
  };

  private readonly endWrite: Then<Call<F>> = (call) => {
    const { offsetBytes, sizeBytes } = call.served;
    this.pages.forEach(
      call.state.file,
      pageAt(offsetBytes),
      pagesIn(offsetBytes + sizeBytes),
      this.dropIfIdle,
    );
    this.sequels.afterWrite(call);
  };

  private readonly dropIfIdle = (page: number): void => {
    if (!this.pages.has(page, PageFlag.Busy)) this.sequels.drop(page);
  };
}
