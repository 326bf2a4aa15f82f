// Checks that a plugin keeps the promises that the simulator's numbers rest on. Built-in parts have tests instead.
import type { Layer } from '../../engine/layer';
import { Relay } from '../../engine/relay';
import type { Request } from '../../engine/request';
import type { Simulation } from '../../engine/simulation';
import type { EvictionDeclaration } from '../../eviction/policy';
import type { LayerDeclaration } from '../../layers/shared/declaration';
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';
import { formatNumber, plural } from '../../schema/units';

/** A request is overdue once it has taken this many times as long as any that completed. */
const OVERDUE_FACTOR = 10;
/** How long to wait, past the end of the run, for a layer that has fallen silent. */
const PATIENCE_EVENTS = 100_000;

/** The same policy, which stops the run if it holds more than the cache can. */
export function auditedEviction(declaration: EvictionDeclaration): EvictionDeclaration {
  const refuse = (fault: string): never => {
    throw new InputError(`the eviction policy ${quote(declaration.name)} ${fault}`);
  };
  return {
    ...declaration,
    create(options, context) {
      const { directory } = context;
      const policy = declaration.create(options, context);
      const checkRoom = (): void => {
        if (directory.usedWeight <= directory.capacity) return;
        const [used, capacity] = [directory.usedWeight, directory.capacity].map(formatNumber);
        refuse(
          `holds more than the cache's size, a weight of ${used} in ${capacity}; evict until \`directory.fits(weight)\` before each \`insert\``,
        );
      };
      return {
        hit(entry) {
          policy.hit(entry);
          checkRoom();
        },
        admit(entry, weight) {
          policy.admit(entry, weight);
          checkRoom();
          if (directory.isResident(entry) && directory.weight(entry) !== weight)
            refuse('inserts an entry with the wrong weight; pass on the one that `admit` is given');
        },
        bypass(entry) {
          policy.bypass?.(entry);
          checkRoom();
        },
        remove: (entry) => policy.remove(entry),
      };
    },
  };
}

/** Stands before a plugin's layer, to find the requests that it never completes. */
class LossDetector extends Relay {
  /** By a request's id: when it came, or -1 if it is not inside. */
  private readonly cameNs: number[] = [];
  private longestNs = 0;
  private lastLeftNs = 0;
  private departures = 0;

  constructor(
    simulation: Simulation,
    inner: Layer,
    private readonly name: string,
  ) {
    super(simulation, inner);
    simulation.finalChecks.push(() => this.check());
  }

  protected enter({ id }: Request): void {
    while (this.cameNs.length < id) this.cameNs.push(-1);
    this.cameNs[id] = this.simulation.nowNs;
  }

  protected leave({ id }: Request): void {
    this.lastLeftNs = this.simulation.nowNs;
    this.longestNs = Math.max(this.longestNs, this.lastLeftNs - this.cameNs[id]);
    this.cameNs[id] = -1;
    this.departures++;
  }

  private check(): string[] {
    const { simulation, departures, lastLeftNs } = this;
    const dueNs = simulation.nowNs - OVERDUE_FACTOR * this.longestNs;
    const overdue = this.cameNs.filter((cameNs) => cameNs >= 0 && cameNs < dueNs);
    if (overdue.length === 0) return [];
    const rule = 'a layer must pass each request on, or complete it';
    if (lastLeftNs <= dueNs) {
      // It may only be stalled, so see whether anything more comes out.
      simulation.goOn();
      for (let events = 0; events < PATIENCE_EVENTS && this.departures === departures; events++)
        simulation.advance(1);
      if (this.departures === departures) {
        throw new Error(
          `a request never completed, and every client is stuck: the layer ${quote(this.name)} has kept ${plural(overdue.length, 'request')}; ${rule}`,
        );
      }
    }
    const overtaken = overdue.filter(
      (cameNs) => cameNs < lastLeftNs - OVERDUE_FACTOR * this.longestNs,
    ).length;
    return overtaken === 0
      ? []
      : [
          `the layer ${quote(this.name)} seems to have lost ${plural(overtaken, 'request')}, which no metric counts and whose clients are stuck; ${rule}`,
        ];
  }
}

/** The same layer, which warns of requests that it loses, and stops the run if that leaves nothing going. */
export function auditedLayer(declaration: LayerDeclaration): LayerDeclaration {
  return {
    ...declaration,
    create: (options, context) =>
      new LossDetector(context.simulation, declaration.create(options, context), context.name),
  };
}
