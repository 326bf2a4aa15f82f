// Quality of service, with additions to published/qos.ts: trials end early, and a throttle that had to be rolled
// back is eased by less and later.
import type { Client, Controller, Interference, Observation, Routine, SharingDeclaration } from './policy';
import {
  AMPLE_SLACK,
  type Blame,
  breaksATarget,
  candidatesAmong,
  DOWN,
  isCritical,
  largestInterference,
  qualityOfService,
  slackOf,
  throttle,
  UP,
  usageOf,
  withLeastSlack,
} from './published/qos';

/** A client that uses less of the resource than this has nothing more to give. */
const NEGLIGIBLE_SHARE = 0.001;
const SMALLEST_STEP = 1 / 64;
const LONGEST_WAIT = 64;
/** Slack that has grown by this much since a rollback means that the load has changed. */
const NEW_SLACK = 0.1;
const OUT_OF_REACH =
  'it misses its `slo` with nobody left to throttle; the stack below is too slow for that target';

/** After a rollback, a client's throttle is eased by less, and not at once. */
interface Caution {
  steps: number;
  wait: number;
  untilRound: number;
  slack: number;
}

function candidatesFor(victim: Client, now: Observation): Client[] {
  const canGive = (client: Client): boolean =>
    client !== victim && usageOf(client, now).resourceShare > NEGLIGIBLE_SHARE;
  return candidatesAmong([...now.keys()].filter(canGive), now);
}

class Protector {
  private readonly interference: Interference;
  private readonly critical: Client[];
  private readonly cautions = new Map<Client, Caution>();
  private now: Observation = new Map();
  private round = 0;
  /** A client that misses its target with nobody left to throttle. */
  private helpless: Client | undefined;

  constructor(
    private readonly nyx: Controller,
    private readonly blame: Blame,
  ) {
    this.interference = nyx.interference();
    this.critical = nyx.clients.filter(isCritical);
    nyx.warnAtEnd(() => (this.helpless ? [`${this.helpless.name || 'the workload'}: ${OUT_OF_REACH}`] : []));
  }

  *run(): Routine {
    for (this.now = yield* this.interference.observe(); ; this.round++) {
      const { now } = this;
      const worst = withLeastSlack(this.critical, now);
      const slack = slackOf(worst, now);
      this.helpless = undefined;
      if (slack < 0) yield* this.help(worst, slack);
      else
        yield* this.attempt(
          this.nyx.clients.filter(({ delayNs }) => delayNs > 0 && slack > AMPLE_SLACK),
          DOWN,
          slack,
        );
    }
  }

  private *help(victim: Client, slack: number): Routine {
    const { interference, now } = this;
    const candidates = candidatesFor(victim, now);
    let seen: Observation | undefined;
    if (victim.delayNs > 0) {
      this.throttle(victim, DOWN);
    } else if (candidates.length === 0) {
      this.helpless = victim;
    } else {
      const verdict = this.blame(victim, candidates, now, interference);
      const { culprit, outcome } = 'culprit' in verdict ? verdict : yield* verdict;
      if (isCritical(culprit)) return yield* this.attempt([culprit], UP, slack);
      this.throttle(culprit, UP);
      seen = outcome;
    }
    this.now = seen ?? (yield* interference.observe());
  }

  /** Moves some throttles, and rolls them back if that breaks a target that was met. */
  private *attempt(clients: Client[], direction: number, slack: number): Routine {
    const { cautions, interference, now: before } = this;
    for (const [client, caution] of cautions) if (slack > caution.slack + NEW_SLACK) cautions.delete(client);
    const ready = clients.filter((client) => this.round >= (cautions.get(client)?.untilRound ?? 0));
    const delaysNs = ready.map(({ delayNs }) => delayNs);
    for (const client of ready) this.throttle(client, direction * (cautions.get(client)?.steps ?? 1));
    const after = (this.now = yield* interference.observe(ready.length > 0 && slack >= 0));
    const hasBroken = breaksATarget(this.critical, before, after);
    for (const [i, client] of ready.entries()) {
      const { steps = 1, wait = 1 } = cautions.get(client) ?? {};
      if (!hasBroken) {
        cautions.set(client, { steps: Math.min(1, 1.5 * steps), wait, untilRound: 0, slack });
        continue;
      }
      client.delayNs = delaysNs[i];
      const longer = Math.min(LONGEST_WAIT, 2 * wait);
      // Adding `i` has each try by itself next, so that the harmless are not held back with the harmful.
      const untilRound = this.round + longer + i;
      cautions.set(client, { steps: Math.max(SMALLEST_STEP, steps / 2), wait: longer, untilRound, slack });
    }
    if (hasBroken && ready.length > 0) this.now = yield* interference.observe();
  }

  private throttle(client: Client, steps: number): void {
    throttle(client, steps, this.now, this.interference);
  }
}

export const protectTargets = (nyx: Controller, blame: Blame): Iterable<number> =>
  nyx.clients.some(isCritical) ? new Protector(nyx, blame).run() : [];

export const qos: SharingDeclaration = {
  name: 'qos',
  title: 'QoS',
  description: "Meets each tenant's `slo` by throttling whoever a micro-experiment shows to interfere most.",
  needs: 'slo',
  govern: (nyx) => protectTargets(nyx, largestInterference),
  published: (nyx) => qualityOfService(nyx, largestInterference),
};
