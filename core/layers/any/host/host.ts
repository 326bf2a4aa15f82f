import type { Layer } from '../../../engine/layer';
import { type Continuation, Op, type Request } from '../../../engine/request';
import type { Simulation } from '../../../engine/simulation';
import { time } from '../../../schema/fields';
import { defaulted, type Options, options } from '../../../schema/structures';
import type { LayerDeclaration } from '../../shared/declaration';

const keys = {
  time: defaulted(
    time({ min: 0 }),
    '32us',
    'For each read or write. In Wu 2022, Figure 4.4, four threads saturate neither Optane nor PM with ' +
      '32 KiB reads, and eight saturate both. With the presets, that takes from 31 to 34 µs.',
  ),
};

class Host implements Layer, Continuation {
  constructor(
    private readonly costNs: number,
    private readonly simulation: Simulation,
    private readonly below: Layer,
  ) {}

  submit(request: Request): void {
    if (request.op > Op.Write) this.below.submit(request);
    else this.simulation.spend(request, this.costNs, this);
  }

  resume(request: Request): void {
    this.below.submit(request);
  }
}

export const host: LayerDeclaration<Options<typeof keys>> = {
  name: 'host',
  description:
    'The software between a client and the layers below, as time on a core: a benchmark, system calls and the block layer.',
  options: options(keys),
  understands: 'as below',
  create: ({ time: costNs }, { simulation, below }) => new Host(Math.round(costNs), simulation, below),
  recover: (_, { below }) => below,
};
