// The baseline of Wu 2022, §5.3.5.
import { byBandwidth } from './budget';
import type { PolicyDeclaration } from './policy';
import { type ProportionalOptions, shareProportionally } from './proportional';

export const bandwidthProportional: PolicyDeclaration<ProportionalOptions> = {
  name: 'bandwidth-proportional',
  description: 'A baseline: divides by `weight` the bandwidth that standard operations can reach.',
  govern: (nyx, options) => shareProportionally(nyx, options, byBandwidth),
};
