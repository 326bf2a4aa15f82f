import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** Files that run for long, in the order to start them. Left to their size they would start last, with a core idle beside them. */
const LONG = [
  'browser',
  'package.slow',
  'in-host.slow',
  'examples.slow',
  'trust.slow',
  'docs.slow',
  'nhc.slow',
  'stacks',
  'names',
];
const rankOf = ({ moduleId }) => {
  const rank = LONG.findIndex((name) => moduleId.endsWith(`/${name}.test.ts`));
  return rank < 0 ? LONG.length : rank;
};

class LongFirst extends BaseSequencer {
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
    sequence: { sequencer: LongFirst },
    maxWorkers: 2,
    // Loading the source again for each file would take longer than most files' tests.
    isolate: false,
    restoreMocks: true,
  },
});
