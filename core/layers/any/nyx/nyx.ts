import { Rejection } from '../../../schema/fields';
import { options } from '../../../schema/structures';
import type { LayerDeclaration } from '../../shared/declaration';
import { checkGroups, refusalOfLimits } from './admission';
import { domainsOf } from './domains';
import { nyxMeters } from './meters';
import { nyxKeys, type NyxOptions, settingsOf } from './options';
import { Regulator } from './regulator';

export const nyx: LayerDeclaration<NyxOptions> = {
  name: 'nyx',
  title: 'Nyx',
  description:
    'Shares the stack below among tenants by throttling their accesses, as NyxCache does (Wu 2022, ch. 5).',
  options: options(nyxKeys),
  meters: nyxMeters,
  understands: 'as below',

  validate(settings, { workload: { tenants } }): void {
    checkGroups(settings, tenants);
    // A limit in standard operations must wait for the profile.
    const refusal = refusalOfLimits(domainsOf(settings, tenants), ({ kind, value }) =>
      kind === 'share' ? value : 0,
    );
    if (refusal) throw new Rejection(refusal, ['policy']);
  },

  create: (settings, context) => new Regulator(settingsOf(settings), context),
  recover: (_, { below }) => below,
};
