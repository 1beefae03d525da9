import { expect } from "vitest";
import { test } from "./fixtures.ts";

test("a sandboxed process inherits nothing and finds no claude", async ({ box }) => {
  process.env.ANTHROPIC_CANARY = "leak";
  expect(await box.check("node", ["-p", "JSON.stringify(process.env)"])).not.toMatch(/ANTHROPIC|CLAUDE/);
  await expect(box.run("claude", ["--version"])).rejects.toThrow("ENOENT");
});
