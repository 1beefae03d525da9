import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";

const skills = (box, ...parts) => join(box.home, ".claude/skills", ...parts);

test("the installed copy runs by itself, a second install drops stale files, and uninstall removes it", async ({
  box,
}) => {
  await box.cli("install");
  box.write(skills(box, "handover/skills/gone/SKILL.md"), "");
  await box.cli("install");
  expect(box.exists(skills(box, "handover/skills/gone/SKILL.md"))).toBe(false);

  const installed = skills(box, "handover/dist/cli.cjs");
  await box.check("node", [installed, "install"]);
  await box.check("node", [installed, "uninstall"]);
  expect(readdirSync(skills(box))).toEqual([]);
  expect(await box.cli("uninstall")).toContain("was not installed");
});

test("the older skills are backed up where the client does not load them, and come back", async ({ box }) => {
  for (const name of ["handover", "takeover"]) box.write(skills(box, name, "SKILL.md"), `older ${name}`);
  await box.cli("uninstall");
  expect(await box.cli("install")).toContain("Moved the older skill");
  await box.cli("install");
  expect(readdirSync(skills(box))).toEqual(["handover"]);
  expect(box.exists(skills(box, "handover/SKILL.md"))).toBe(false);

  await box.cli("uninstall");
  for (const name of ["handover", "takeover"]) expect(box.read(skills(box, name, "SKILL.md"))).toBe(`older ${name}`);
});

test("CLAUDE_CONFIG_DIR decides where it goes", async ({ box }) => {
  await box.handover(["install"], { env: { CLAUDE_CONFIG_DIR: box.path("config") } });
  expect(box.exists("config/skills/handover/.claude-plugin/plugin.json")).toBe(true);
  expect(readdirSync(box.home)).toEqual([".gitconfig"]);
});
