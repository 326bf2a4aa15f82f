// The baseline of Wu 2022, §5.3.5.
import { byBandwidth } from './budget';
import type { SharingDeclaration } from './policy';
import { type ProportionalOptions, shareProportionally } from './proportional';

export const bandwidthProportional: SharingDeclaration<ProportionalOptions> = {
  name: 'bandwidth-proportional',
  description: 'A baseline: divides by `weight` the bandwidth that standard operations can reach.',
  govern: (nyx, options) => shareProportionally(nyx, options, byBandwidth),
};
