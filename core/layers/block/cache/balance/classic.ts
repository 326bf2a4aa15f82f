import type { BalancerDeclaration } from './balancer';

export const classic: BalancerDeclaration = {
  name: 'classic',
  description: 'Admits every miss and serves every hit.',
  create: () => ({ dataAdmit: true, loadAdmit: 1 }),
};
