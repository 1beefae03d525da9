import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import * as z from "zod/mini";
import { DEFAULT_SETTINGS, settingsSchema } from "#core/project/settings-schema.ts";
import { troubles } from "../../harness/doctor.ts";
import { test } from "../../harness/fixtures.ts";
import { CHECKOUT } from "../../harness/sandbox.ts";

test("each thing that is broken is named, with a remedy", async ({ repo }) => {
  expect(await troubles(repo)).toMatchObject({
    code: 1,
    plugin: expect.stringContaining("fail: not installed"),
    statusline: "warn: not set",
  });
  await repo.cli("install");
  rmSync(join(repo.home, ".claude/skills/handover/dist"), { recursive: true });
  rmSync(join(repo.bin, "git"));
  repo.write(join(repo.bin, "claude"), "#!/bin/sh\necho 2.1.9\n", 0o755);
  repo.configure({ snapshots: "yes" });
  repo.write(".claude/handover.md", "<<<<<<< ours\n");
  repo.write(join(repo.home, ".claude/handover/handover.log"), `${new Date().toISOString()} disk on fire\n`);

  const found = await troubles(repo);
  const expected = {
    git: "PATH",
    client: "warn: 2.1.9",
    plugin: "missing",
    statusline: "missing",
    settings: "snapshots: expected boolean",
    document: "conflict",
    log: "disk on fire",
  };
  for (const [name, text] of Object.entries(expected)) expect(found[name]).toContain(text);
});

test("a bad setting is reported by key at a session's start, and the hooks go on with its default", async ({
  repo,
  mcp,
}) => {
  await repo.save({ summary: "one" });
  repo.write(".claude/handover.json", '{"guardCommands": "no", "namingModel": "x", "typo": 1}');
  const { notice, context } = await repo.hook({ hook_event_name: "SessionStart", source: "startup" });
  expect(notice).toMatch(/guardCommands: expected boolean[\s\S]*namingModel: only[\s\S]*typo: no such setting/);
  expect(context).toContain("generation 1");
  expect((await mcp.beforeShell("git clean -f")).context).toContain("snapshot");
});

test("a count of tokens must be a whole number", async ({ box }) => {
  box.configure({ contextWindowTokens: 0.5 });
  expect((await troubles(box)).settings).toContain("contextWindowTokens");
});

test("the JSON Schema and the manual have every setting", async ({ box }) => {
  const schema = z.toJSONSchema(settingsSchema("user"), { io: "input", target: "draft-7" });
  await expect(`${JSON.stringify(schema, undefined, 2)}\n`).toMatchFileSnapshot(join(CHECKOUT, "settings.schema.json"));
  for (const key of Object.keys(DEFAULT_SETTINGS))
    expect(box.read(join(CHECKOUT, "docs/settings.md"))).toContain(`\`${key}\``);
});
