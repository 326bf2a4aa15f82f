import type { Batch, BatchSource } from '../engine/batch';
import { Request } from '../engine/request';
import { waitsFor } from './spec';
import type { Tenant } from './tenant';

/** One tenant with its next request in hand. */
interface Lane {
  tenant: Tenant;
  request: Request;
  /** When its turn comes. */
  due: number;
  state: 'waiting' | 'running' | 'ended';
}

/**
 * Puts tenants' requests in one order with no timing: by arrival if all are open loops, and otherwise
 * in turns, with as many for each tenant as it has clients.
 */
export class Interleaver implements BatchSource {
  private readonly lanes: Lane[];
  private readonly isByTime: boolean;

  constructor(tenants: Tenant[]) {
    this.isByTime = tenants.every(({ isOpen }) => isOpen);
    this.lanes = tenants.map((tenant, index) => ({
      tenant,
      request: Object.assign(new Request(0), { tenant: index }),
      due: Infinity,
      state: 'waiting',
    }));
    this.startReadyLanes(0);
  }

  read(batch: Batch): boolean {
    const { lanes } = this;
    for (batch.length = 0; batch.length < batch.capacity;) {
      let lane = lanes[0];
      for (let i = 1; i < lanes.length; i++) if (lanes[i].due < lane.due) lane = lanes[i];
      if (lane.state !== 'running') break;
      batch.append(lane.request);
      if (!lane.tenant.followUp(lane.request)) this.fetch(lane);
    }
    return batch.length > 0;
  }

  private fetch(lane: Lane): void {
    const { tenant, request, due } = lane;
    const clients = Math.max(1, tenant.clients);
    request.client = request.client + 1 < clients ? request.client + 1 : 0;
    if (tenant.next(request)) {
      lane.due = this.isByTime ? request.issuedNs : due + 1 / clients;
    } else {
      lane.state = 'ended';
      tenant.hasEnded = true;
      lane.due = Infinity;
      this.startReadyLanes(due);
    }
  }

  private startReadyLanes(due: number): void {
    const hasEnded = (name: string): boolean =>
      this.lanes.some(({ tenant, state }) => tenant.spec.name === name && state === 'ended');
    for (const lane of this.lanes) {
      const { tenants, delayNs } = waitsFor(lane.tenant.spec);
      if (lane.state !== 'waiting' || !tenants.every(hasEnded)) continue;
      lane.state = 'running';
      lane.tenant.hasStarted = true;
      lane.due = due;
      lane.tenant.startNs = this.isByTime ? due + delayNs : 0;
      this.fetch(lane);
    }
  }
}
