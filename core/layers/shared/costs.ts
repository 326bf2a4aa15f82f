// Software costs, and which layer of a stack pays them.
import { time } from '../../schema/fields';
import { idleWhen } from '../../schema/idle';
import { defaulted } from '../../schema/structures';
import type { LayerContext } from './declaration';

/** A software cost: processor time, which may be nothing. */
export const cost = (fallback: string, description: string): ReturnType<typeof time> =>
  defaulted(time({ min: 0, max: 1 }), fallback, description);

const isCallPaid = (above: { kernelPart?: string }[]): boolean =>
  above.some(({ kernelPart }) => kernelPart === 'file system' || kernelPart === 'file cache');

export const systemCallKeys = {
  systemCall: idleWhen(
    ({ above }) => isCallPaid(above) && 'below another file layer, which pays it',
    cost(
      '780ns',
      "Entering the kernel, with the program's own time for a call. Only the top file layer pays it. " +
        "Fitted to the NVPC authors' warm reads.",
    ),
  ),
};

/** What a layer owes for each request that it is sent: nothing if a file layer above has paid. */
export function systemCallNs(
  { systemCall }: { systemCall: number },
  { aboveTraits = [] }: LayerContext,
): number {
  return isCallPaid(aboveTraits) ? 0 : systemCall;
}
