import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { FREE_HAND } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { removeMod } from "../harness/mod.ts";
import { bash, ours, write } from "../harness/model.ts";
import { until } from "../harness/sandbox.ts";
import { payload } from "../harness/statusline.ts";
import { Terminal } from "../harness/terminal.ts";

test.for(["no Node", "a Node that cannot run it"])(
  "with %s on PATH, the brief, the guard, the agent's `handover restore` and the line all work",
  async (which, { repo, client }) => {
    await repo.save({ summary: "one", nextSteps: ["Paint the shed"] });
    rmSync(join(repo.bin, "node"));
    if (which !== "no Node") repo.write(join(repo.bin, "node"), "#!/bin/sh\nexit 9\n", 0o755);
    repo.write("README.md", "precious\n");

    const asTold = ({ latest }) => bash(/`(handover restore \S+)/.exec(latest)?.[1] ?? "false");
    await client.ask("Clean up", [bash("git reset --hard"), asTold], FREE_HAND);
    expect(client.model.turns[0].text).toContain("Paint the shed");
    expect(client.model.turns[2].latest).toContain("README.md");
    expect(repo.read("README.md")).toBe("precious\n");

    const { command } = JSON.parse(repo.read(join(repo.home, ".claude/settings.json"))).statusLine;
    expect(await repo.check("sh", ["-c", command], { input: payload() })).toContain("82.0%");
  },
);

test.for(["/hand", "/hando"])(
  "%s and Enter is the handover, and /handover:setup the set-up",
  async (typed, { repo, client }) => {
    const terminal = await Terminal.open(repo);
    const asked = async () => (await until("a request", () => client.model.turns[0])).latest;
    await terminal.choose(typed, "Save this session's state");
    expect(await asked()).toContain("Hand this session over");
    await terminal.shows("Done.");

    client.model.script();
    await terminal.type("/handover:setup ascii");
    expect(await asked()).toContain("What the user asked for, if anything: ascii");
  },
);

test("with no mod, /handover:setup gives the lines to add to read-only settings", async ({ repo, client }) => {
  removeMod(repo);
  const path = join(repo.home, ".claude/settings.json");
  rmSync(path);
  repo.write(path, "{}", 0o444);
  expect((await client.ask("/handover:setup", [ours("setup")])).permission_denials).toEqual([]);
  expect(client.model.turns[1].latest).toMatch(/is read-only[\s\S]*"statusLine": \{/);
  expect(repo.read(path)).toBe("{}");
});

test("a session that was killed is recovered after the project's folder is renamed", async ({ repo, client }) => {
  await client.askAndKill("Add a cache", [write(repo.path("cache.ts"), "x")], FREE_HAND);
  const moved = join(repo.base, "renamed");
  renameSync(repo.project, moved);
  await client.ask("continue", [], [], { cwd: moved });
  expect(client.model.turns[0].text).toMatch(/Add a cache[\s\S]*cache\.ts/);
});

test("the short form saves with no question asked", async ({ repo, client }) => {
  const outcome = await client.ask("/hand the cache", [ours("facts"), ours("save", { summary: "short" })]);
  expect(outcome.permission_denials).toEqual([]);
  expect(client.model.turns[0].text).toContain("Hand this session over");
  expect(client.model.turns[0].text).toContain("if any: the cache");
  expect(await repo.json("sessions")).toMatchObject([{ handedOver: true }]);
});
