import { quantity, Rejection } from '../../../schema/fields';
import { defaulted, type Options, required } from '../../../schema/structures';
import { cost } from '../costs';
import { deviceReference, type LayerDeclaration, type WorkloadFacts } from '../declaration';
import { smaller, storeOf } from '../stores';
import { BLOCK_BYTES, driverKeys, driverTraits } from './block-driver';
import { bufferMeters } from './meters';

export const bufferKeys = {
  device: required(deviceReference(), 'Where the slots are: DRAM, as a rule.'),
  size: defaulted(quantity(['bytes', 'share']), '512MiB', "Bytes, or a share of the workload's footprint."),
  lookup: cost(
    '130ns',
    "Finding a block's slot and keeping its header: 2.9% of Caiti's 4.4 µs (Xu 2024, §5.2).",
  ),
  ...driverKeys,
};
type BufferOptions = Options<typeof bufferKeys>;

export function slotCountOf({ size }: BufferOptions, workload: WorkloadFacts): number {
  const sizeBytes = size.kind === 'share' ? size.value * workload.footprintBytes(BLOCK_BYTES) : size.value;
  return Math.max(1, Math.floor(sizeBytes / BLOCK_BYTES));
}

/** What the declarations of write buffers share. Their slot headers are volatile, so recovery finds nothing in them. */
export const bufferTraits = {
  ...driverTraits,
  isCache: true,
  meters: bufferMeters,
  validate({ size }): void {
    if (size.kind === 'bytes' && size.value < BLOCK_BYTES)
      throw new Rejection('must hold at least one 4 KiB slot', ['size']);
  },
  stores: ({ size }, workload) => [storeOf(size, BLOCK_BYTES, workload)],
  smaller: <O extends BufferOptions>(settings: O, scale: number): O => ({
    ...settings,
    size: smaller(settings.size, scale, BLOCK_BYTES),
  }),
  recover: (_, { below }) => below,
} satisfies Partial<LayerDeclaration<BufferOptions>>;
