import { type Continuation, Op, type Request } from '../../../engine/request';
import { type Options, options } from '../../../schema/structures';
import { cost } from '../../shared/costs';
import type { LayerContext, LayerDeclaration } from '../../shared/declaration';
import { BlockDriver, driverKeys, driverTraits } from '../../shared/driver/block-driver';

export const pmemKeys = {
  ...driverKeys,
  blockWrite: cost(
    '6.3us',
    "The driver's time to write a block, beyond the stores themselves. Fitted to raw PM's 2.2 times Caiti's 4.4 µs (Xu 2024, §5.1).",
  ),
};
type PmemOptions = Options<typeof pmemKeys>;

class Pmem extends BlockDriver {
  private readonly onSpent: Continuation = { resume: (job) => this.below.submit(job) };

  constructor(
    private readonly settings: PmemOptions,
    context: LayerContext,
  ) {
    super(settings, context);
  }

  protected serve(job: Request): void {
    if (job.op === Op.Write) this.simulation.spend(job, this.settings.blockWrite, this.onSpent);
    else this.below.submit(job);
  }

  protected flush(flush: Request): void {
    this.below.submit(flush);
  }
}

export const pmem: LayerDeclaration<PmemOptions> = {
  name: 'pmem',
  title: 'PMEM',
  description:
    "Linux's plain block driver for persistent memory, which writes in place: the raw PM that BTT is compared with.",
  options: options(pmemKeys),
  meters: {},
  ...driverTraits,
  create: (settings, context) => new Pmem(settings, context),
  recover: (_, { below }) => below,
};
