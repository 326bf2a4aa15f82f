// Where a file layer stands in its stack, and what follows from that.
import { time } from '../../schema/fields';
import { defaulted } from '../../schema/structures';
import type { LayerContext } from './declaration';

const FILE_SYSTEMS = ['ext4', 'dax', 'nova'];
const FILE_LAYERS = [...FILE_SYSTEMS, 'page-cache', 'nvpc', 'first-responder', 'spfs', 'p2cache'];

/** A software cost: processor time, which may be nothing. */
export const cost = (fallback: string, description: string): ReturnType<typeof time> =>
  defaulted(time({ min: 0, max: 1 }), fallback, description);

export const systemCallKeys = {
  systemCall: cost(
    '780ns',
    "Entering the kernel, with the program's own time for a call. Only the top file layer pays it. " +
      "Fitted to the NVPC authors' warm reads.",
  ),
};

/** What a layer owes for each request that it is sent: nothing if a file layer above has paid. */
export function systemCallNs(
  { systemCall }: { systemCall: number },
  { above }: Pick<LayerContext, 'above'>,
): number {
  return above.some((kind) => FILE_LAYERS.includes(kind)) ? 0 : systemCall;
}

/** Below a file system a layer is its disk, as a loop device is, and a flush must cover every file. */
export function fileSystemsAbove({ above }: Pick<LayerContext, 'above'>): number {
  return above.filter((kind) => FILE_SYSTEMS.includes(kind)).length;
}
