import { isOpenLoop, type WorkloadSpec } from './spec';

/** Whether it can have many more requests in flight at one time than at another. A fixed set of clients cannot. */
export function canPileUp({ tenants }: WorkloadSpec): boolean {
  return tenants.some(({ phases: [first, second], startAfter, stopAfter }) =>
    Boolean(
      isOpenLoop(first) || (second ?? first.load.bursts ?? first.load.diurnal ?? startAfter ?? stopAfter),
    ),
  );
}
