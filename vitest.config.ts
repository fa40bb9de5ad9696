import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** Starts the files that start real runners first, so that none of these long ones is left to run alone at the end. */
class RunnersFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => Number(!moduleId.includes('/test/runner/'));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    include: [process.env.TEST_BROWSER ? 'test/**/*.{test,slow}.ts' : 'test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // See test/support/setup.ts. A file that calls vi.mock must undo it.
    isolate: false,
    // One more than two cores, since tests also wait in real time.
    maxWorkers: 3,
    maxConcurrency: 3,
    sequence: { sequencer: RunnersFirst },
  },
});
