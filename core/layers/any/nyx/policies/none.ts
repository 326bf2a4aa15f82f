import type { SharingDeclaration } from './policy';

export const none: SharingDeclaration = {
  name: 'none',
  description: 'Throttles nobody, and only accounts.',
  govern: () => [],
};
