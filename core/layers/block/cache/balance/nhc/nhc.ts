import type { Balancer, BalancerDeclaration } from '../balancer';
import type { NhcOptions } from './options';
import { PublishedNhc } from './published';
import { RobustNhc } from './robust';

const MAY_SERVE_MORE =
  'NHC often finds no way out of a growing queue, so this stack may be able to serve the load; to see what it can serve, give `clients` in place of a `rate`';

export const nhc: BalancerDeclaration<NhcOptions> = {
  name: 'nhc',
  title: 'NHC',
  description:
    'Non-hierarchical caching (Wu 2022, §4.3). Once the hit rate is stable it stops admitting misses, ' +
    'and sends as many clean hits to the level below as improves `target`.',
  create(options, monitor, simulation): Balancer {
    simulation.warningsIfOverloaded.add(MAY_SERVE_MORE);
    return new (options.algorithm === 'published' ? PublishedNhc : RobustNhc)(options, monitor, simulation);
  },
};
