// Software costs, and which layer of a stack pays them.
import { time } from '../../schema/fields';
import { defaulted } from '../../schema/structures';
import type { LayerContext } from './declaration';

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
  { aboveTraits = [] }: LayerContext,
): number {
  const isPaid = aboveTraits.some(
    ({ kernelPart }) => kernelPart === 'file system' || kernelPart === 'file cache',
  );
  return isPaid ? 0 : systemCall;
}
