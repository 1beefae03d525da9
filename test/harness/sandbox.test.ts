import { join } from "node:path";
import { expect } from "vitest";
import { test } from "./fixtures.ts";
import { Sandbox } from "./sandbox.ts";

test("a sandboxed process inherits nothing and finds no claude", async ({ box }) => {
  process.env.ANTHROPIC_CANARY = "leak";
  expect(await box.check("node", ["-p", "JSON.stringify(process.env)"])).not.toMatch(/ANTHROPIC|CLAUDE/);
  await expect(box.run("claude", ["--version"])).rejects.toThrow("ENOENT");
});

test("a sandbox is removed only after a process that was left behind has made its last write", async ({ box }) => {
  const other = new Sandbox();
  const later = '(sleep 1; mkdir -p "$@") > /dev/null 2>&1 &';
  await other.check("sh", ["-c", later, "sh", other.home, box.path("done")]);
  await other.dispose();
  expect([box.exists("done"), box.exists(other.base)]).toEqual([true, false]);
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
