import { grown } from './arrays';
import type { Layer } from './layer';
import type { Measurement } from './measurement';
import { Relay } from './relay';
import { Op, type Request } from './request';
import { NS_PER_SECOND, type Simulation } from './simulation';

/** A result is kept and exported as one JSON text, and this many requests make about 100 MB of it. */
const MAX_LOGGED_REQUESTS = 2_000_000;
const TOO_MANY =
  'only the first 2,000,000 requests are recorded; record the rest in further runs, with `warmup` or `keep`';

/** Every request of a run, in columns, in the order in which they were issued. Times are in seconds. */
export interface LoggedRequests {
  time: number[];
  latency: number[];
  /** `read`, `write`, `flush`, `delete`, `open`, `create` or `stat`. */
  op: string[];
  /** Empty if the workload has no `tenants`. */
  tenant: string[];
  /** Its volume or file, by a number of the run's own. */
  volume: number[];
  offset: number[];
  size: number[];
}

const enum Cell {
  Serial,
  IssuedNs,
  LatencyNs,
  Op,
  Tenant,
  File,
  Offset,
  Size,
  Stride,
}

/** Keeps each request that completes after the warm-up. */
export class RequestLog extends Relay {
  private cells = new Float64Array(1024 * Cell.Stride);
  private length = 0;
  private issued = 0;
  /** By the id of the copy in flight. */
  private serials = new Float64Array(64);

  constructor(
    simulation: Simulation,
    private readonly measurement: Measurement,
    top: Layer,
  ) {
    super(simulation, top);
  }

  result(tenantNames: string[]): LoggedRequests {
    const { cells } = this;
    const starts = Uint32Array.from({ length: this.length }, (_, row) => row * Cell.Stride);
    starts.sort((a, b) => cells[a + Cell.Serial] - cells[b + Cell.Serial]);
    const column = (cell: Cell): number[] => Array.from(starts, (start) => cells[start + cell]);
    const seconds = (cell: Cell): number[] => column(cell).map((ns) => Math.round(ns) / NS_PER_SECOND);
    const names = Object.fromEntries(
      Object.entries(Op).map(([code, name]) => [code, String(name).toLowerCase()]),
    );
    return {
      time: seconds(Cell.IssuedNs),
      latency: seconds(Cell.LatencyNs),
      op: column(Cell.Op).map((op) => names[op]),
      tenant: column(Cell.Tenant).map((tenant) => tenantNames[tenant] ?? ''),
      volume: column(Cell.File),
      offset: column(Cell.Offset),
      size: column(Cell.Size),
    };
  }

  protected enter({ id }: Request): void {
    if (id >= this.serials.length) this.serials = grown(this.serials, id);
    this.serials[id] = this.issued++;
  }

  protected leave({ id, parent }: Request): void {
    if (this.measurement.start === undefined) return;
    if (this.length === MAX_LOGGED_REQUESTS) return void this.simulation.warnings.add(TOO_MANY);
    const request = parent as Request;
    const at = this.length++ * Cell.Stride;
    if (at === this.cells.length) this.cells = grown(this.cells);
    const { cells } = this;
    cells[at + Cell.Serial] = this.serials[id];
    cells[at + Cell.IssuedNs] = request.issuedNs - this.simulation.originNs;
    cells[at + Cell.LatencyNs] = this.simulation.nowNs - request.issuedNs;
    cells[at + Cell.Op] = request.op;
    cells[at + Cell.Tenant] = request.tenant;
    cells[at + Cell.File] = request.file;
    cells[at + Cell.Offset] = request.offsetBytes;
    cells[at + Cell.Size] = request.sizeBytes;
  }
}
