import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const LONGEST = /(?:meanwhile|shipping|faults|unreadable|fuzz|generations|every-loss|team|routes)\.test\.ts$/;

/** A long file that starts late runs on alone, with the other cores idle. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification) => (LONGEST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const shared = {
  setupFiles: "test/harness/isolate.ts",
  testTimeout: 180_000,
  hookTimeout: 60_000,
  tags: [
    {
      name: "exhaustive",
      description: "Repeats one scenario for each step, pattern or random history",
      timeout: 900_000,
    },
  ],
  allowOnly: false,
  expect: { requireAssertions: true },
};

export default defineConfig({
  test: {
    globalSetup: "test/harness/build.ts",
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        test: {
          ...shared,
          name: "quick",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{e2e,forges,agents}/**"],
          provide: { isQuick: true },
          isolate: false,
          // More than there are cores, because tests also wait: for the disk, a daemon or a stale lock.
          maxWorkers: availableParallelism() + 1,
          sequence: { groupOrder: 0 },
        },
      },
      // Each of these needs programs that the others don't.
      ...["e2e", "forges", "agents"].map((name) => ({
        test: { ...shared, name, include: [`test/${name}/*.test.ts`], maxWorkers: "100%", sequence: { groupOrder: 1 } },
      })),
    ],
  },
});
