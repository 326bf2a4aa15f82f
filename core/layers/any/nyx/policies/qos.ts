// Quality of service: Wu 2022, Algorithm 3, with the rollback that its listing omits.
import type {
  Client,
  Controller,
  Interference,
  Observation,
  Routine,
  SharingDeclaration,
  Usage,
} from './policy';

const [UP, DOWN] = [1, -1];
const AMPLE_SLACK = 0.2;
const CANDIDATES = 3;
/** A client that uses less of the resource than this has nothing more to give. */
const NEGLIGIBLE_SHARE = 0.001;
const SMALLEST_STEP = 1 / 64;
const LONGEST_WAIT = 64;
/** Slack that has grown by this much since a rollback means that the load has changed. */
const NEW_SLACK = 0.1;
const OUT_OF_REACH =
  'it misses its `slo` with nobody left to throttle; the stack below is too slow for that target';

/** Picks whom to throttle for `victim`'s sake. If it has seen the outcome already, it says what that was. */
export type Blame = (
  victim: Client,
  candidates: Client[],
  now: Observation,
  interference: Interference,
) => Routine<{ culprit: Client; outcome?: Observation }> | { culprit: Client; outcome?: undefined };

/** After a rollback, a client's throttle is eased by less, and not at once. */
interface Caution {
  steps: number;
  wait: number;
  untilRound: number;
  slack: number;
}

const usageOf = (client: Client, now: Observation): Usage => now.get(client) as Usage;
const isCritical = ({ terms }: Client): boolean => terms.p99Ns !== undefined;
const slackOf = (client: Client, now: Observation): number =>
  1 - usageOf(client, now).p99Ns / (client.terms.p99Ns ?? Infinity);

/** Best-effort clients; failing those, critical ones that can afford it. The heaviest come first. */
function candidatesFor(victim: Client, now: Observation): Client[] {
  const others = [...now.keys()]
    .filter((client) => client !== victim && usageOf(client, now).resourceShare > NEGLIGIBLE_SHARE)
    .sort((a, b) => usageOf(b, now).resourceShare - usageOf(a, now).resourceShare);
  const bestEffort = others.filter((client) => !isCritical(client));
  if (bestEffort.length > 0) return bestEffort;
  const ample = others.filter((client) => slackOf(client, now) > AMPLE_SLACK);
  return ample.length > 0 ? ample : others.sort((a, b) => slackOf(b, now) - slackOf(a, now)).slice(0, 1);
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
      const worst = this.critical.reduce((a, b) => (slackOf(b, now) < slackOf(a, now) ? b : a));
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
    const hasBroken = this.critical.some(
      (client) => slackOf(client, before) >= 0 && slackOf(client, after) < 0,
    );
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
    const usage = usageOf(client, this.now);
    client.delayNs = usage.delayFor(1 - steps * this.interference.stepOf(usage));
  }
}

export const protectTargets = (nyx: Controller, blame: Blame): Iterable<number> =>
  nyx.clients.some(isCritical) ? new Protector(nyx, blame).run() : [];

const largestInterference: Blame = function* (victim, candidates, now, interference) {
  if (candidates.length === 1) return { culprit: candidates[0] };
  const trials = [];
  for (const culprit of candidates.slice(0, CANDIDATES)) {
    const outcome = yield* interference.experiment(culprit, now);
    trials.push({
      culprit,
      outcome,
      relief: interference.relief(usageOf(victim, now), usageOf(victim, outcome)),
    });
  }
  return trials.reduce((best, trial) => (trial.relief > best.relief ? trial : best));
};

export const qos: SharingDeclaration = {
  name: 'qos',
  description: "Meets each tenant's `slo` by throttling whoever a micro-experiment shows to interfere most.",
  needs: 'slo',
  govern: (nyx) => protectTargets(nyx, largestInterference),
};
