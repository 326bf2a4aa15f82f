import { networkMeters } from '../../../devices/meters';
import { describeNetwork, Network, networkKeys, type NetworkOptions } from '../../../devices/network';
import { options } from '../../../schema/structures';
import type { LayerDeclaration } from '../../shared/declaration';

export const network: LayerDeclaration<NetworkOptions> = {
  name: 'network',
  description:
    'Puts the layers below on another machine, as NVMe over Fabrics, iSCSI or a key-value server does. ' +
    'Every request takes a round trip, and its data takes its turn on the link.',
  options: options(networkKeys),
  meters: networkMeters,
  understands: 'as below',
  summary: describeNetwork,
  create: (settings, { below, simulation, name, meters }) =>
    new Network(settings, below, simulation, name, meters),
  recover: (_, { below }) => below,
};
