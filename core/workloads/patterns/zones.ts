import type { Random } from '../../engine/random';
import { mapped, Rejection, share } from '../../schema/fields';
import { oneOrMore, optional, options, required } from '../../schema/structures';
import type { Pattern, PatternContext, PatternDeclaration } from './pattern';
import { uniform } from './uniform';
import { theta, zipf } from './zipf';

interface Zone {
  requests: number;
  data: number;
  zipf?: number;
}

export class Zones implements Pattern {
  private readonly random: Random;
  /** By zone: the share of requests up to its end, its first item, and the choice within it. */
  private readonly cumulative: Float64Array;
  private readonly firstItems: number[] = [];
  private readonly insides: Pattern[];

  constructor(zones: Zone[], context: PatternContext) {
    let [requests, data] = [0, 0];
    this.random = context.random;
    this.cumulative = Float64Array.from(zones, (zone) => (requests += zone.requests));
    this.insides = zones.map((zone) => {
      const first = Math.min(context.items - 1, Math.round(data * context.items));
      const items = Math.max(
        1,
        Math.min(context.items, Math.round((data += zone.data) * context.items)) - first,
      );
      this.firstItems.push(first);
      const inside = { ...context, items };
      return zone.zipf === undefined
        ? uniform.create({}, inside)
        : zipf.create({ theta: zone.zipf, scatter: true }, inside);
    });
  }

  next(client: number): number {
    const { cumulative } = this;
    const draw = this.random.fraction();
    let zone = 0;
    while (zone < cumulative.length - 1 && draw >= cumulative[zone]) zone++;
    return this.firstItems[zone] + this.insides[zone].next(client);
  }
}

const zone = options({
  requests: required(share(), "The zone's share of requests. They add up to 100%."),
  data: required(share(), 'Its share of the dataset. They add up to 100% at most.'),
  zipf: optional(theta, 'The skew within it; uniform if left out.'),
});

export const zones: PatternDeclaration<Zone[]> = {
  name: 'zones',
  description: 'A list of neighbouring parts of the dataset, each with its share of the requests.',
  options: mapped(oneOrMore(zone), (list) => {
    const total = (key: 'requests' | 'data'): number => list.reduce((sum, each) => sum + each[key], 0);
    if (Math.abs(total('requests') - 1) > 0.001)
      throw new Rejection('must have `requests` that add up to 100%');
    if (total('data') > 1.001) throw new Rejection('must have `data` that adds up to 100% at most');
    return list;
  }),
  create: (list, context) => new Zones(list, context),
};
