import { join } from "node:path";
import { expect } from "vitest";
import { test } from "./fixtures.ts";

test("a sandboxed process inherits nothing and finds no claude", async ({ box }) => {
  process.env.ANTHROPIC_CANARY = "leak";
  expect(await box.check("node", ["-p", "JSON.stringify(process.env)"])).not.toMatch(/ANTHROPIC|CLAUDE/);
  await expect(box.run("claude", ["--version"])).rejects.toThrow("ENOENT");
});

test("a command in the warm process answers as one in its own does, and leaves nothing to the next", async ({
  repo,
}) => {
  await repo.save({ summary: "one" });
  expect(await repo.cli("show")).toBe((await repo.handover(["show"])).stdout.trimEnd());
  await expect(repo.cli("show", "--nope")).rejects.toThrow(/exited with 2\n.*--nope/);

  repo.configure({ git: "misspelt" });
  repo.env.HANDOVER_HOME = join(repo.base, "elsewhere");
  expect(await repo.save({ summary: "two" })).not.toContain("config.json");
  delete repo.env.HANDOVER_HOME;
  expect(await repo.save({ summary: "three" })).toContain("config.json");
});
