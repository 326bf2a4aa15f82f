import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/**
 * Files that run for long, in the order to start them. Left to their size they would start last, with a core idle
 * beside them. The browser test installs the editor for the other two that need it.
 */
const SLOW = ['package', 'browser', 'docs', 'search', 'in-host', 'trust'];
const rankOf = ({ moduleId }) => {
  const rank = SLOW.findIndex((name) => moduleId.endsWith(`/${name}.test.ts`));
  return rank < 0 ? SLOW.length : rank;
};

class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => rankOf(a) - rankOf(b));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/scratch.ts'],
    reporters: ['verbose', './test/plain-count-reporter.mts'],
    testTimeout: 400_000,
    hookTimeout: 400_000,
    sequence: { sequencer: SlowFirst },
    maxWorkers: 2,
    // Loading the source again for each file would take longer than most files' tests.
    isolate: false,
    restoreMocks: true,
  },
});
