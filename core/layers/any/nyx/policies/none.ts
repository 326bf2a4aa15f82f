import type { PolicyDeclaration } from './policy';

export const none: PolicyDeclaration = {
  name: 'none',
  description: 'Throttles nobody, and only accounts.',
  govern: () => [],
};
