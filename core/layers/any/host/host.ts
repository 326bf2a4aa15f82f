import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { time } from '../../../schema/fields';
import { optional, type Options, options } from '../../../schema/structures';
import { cost } from '../../shared/costs';
import type { LayerDeclaration } from '../../shared/declaration';

const PAGE_BYTES = 4096;
const KERNEL_NS = { request: 2700, page: 1050 };

const keys = {
  time: optional(
    time({ min: 0 }),
    "The kernel's, for each read or write. If left out it is 2.7 µs, as one core does 370,000 small reads a second " +
      "with io_uring on a 980 PRO (stonet-research's ICPE 2024 artifact).",
  ),
  perPage: optional(
    time({ min: 0 }),
    "The kernel's, for each 4 KiB of a request after the first. If left out it is 1.05 µs, fitted to 64 KiB reads " +
      'through Open CAS; or nothing, if `time` is given.',
  ),
  benchmark: cost(
    '0s',
    "The program's own, for each read or write. It counts in the latency, which a workload's `think` does not.",
  ),
};

class Host implements Layer, Continuation {
  private readonly requestNs: number;
  private readonly pageNs: number;

  constructor(
    { time: kernelNs, perPage, benchmark }: Options<typeof keys>,
    private readonly simulation: Simulation,
    private readonly below: Layer,
  ) {
    this.requestNs = Math.round(benchmark + (kernelNs ?? KERNEL_NS.request));
    this.pageNs = Math.round(perPage ?? (kernelNs === undefined ? KERNEL_NS.page : 0));
  }

  submit(request: Request): void {
    if (request.op > Op.Write) return this.below.submit(request);
    const furtherPages = ((request.sizeBytes - 1) / PAGE_BYTES) | 0;
    this.simulation.spend(request, this.requestNs + furtherPages * this.pageNs, this);
  }

  resume(request: Request): void {
    this.below.submit(request);
  }
}

export const host: LayerDeclaration<Options<typeof keys>> = {
  name: 'host',
  description:
    "The software between a client and the layers below, as time on a core: the program's own, and the kernel's.",
  options: options(keys),
  meters: {},
  understands: 'as below',
  create: (settings, { simulation, below }) => new Host(settings, simulation, below),
  recover: (_, { below }) => below,
};
