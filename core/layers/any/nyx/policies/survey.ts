import type { Routine, SharingDeclaration } from './policy';

export const survey: SharingDeclaration = {
  name: 'survey',
  description:
    'Enforces nothing, and runs a micro-experiment on each tenant in turn to show who interferes with whom.',
  *govern(nyx): Routine {
    const interference = nyx.interference();
    for (;;) {
      const before = yield* interference.observe();
      for (const suspect of nyx.clients) yield* interference.experiment(suspect, before);
    }
  },
};
