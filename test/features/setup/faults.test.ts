import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect } from "vitest";
import { STARTERS, withPinnedNode } from "#features/setup/pinned-node.ts";
import { test } from "../../harness/fixtures.ts";
import { CHECKOUT, CLI, until } from "../../harness/sandbox.ts";
import { sweep } from "../../harness/sweep.ts";
import { Transcript } from "../../harness/transcript.ts";

function filesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile() && !entry.name.endsWith(".tmp"))
    .map(({ parentPath, name }) => join(parentPath, name));
}

test.for(["kill", "EROFS"])(
  "install, with a %s at each step, leaves whole files, and uninstall still gives everything back",
  { tags: "exhaustive" },
  async (fault, { box }) => {
    const theirs = '{ "statusLine": { "command": "echo theirs" } }';
    const settings = box.write(join(box.home, ".claude/settings.json"), theirs);
    const older = box.write(join(box.home, ".claude/skills/handover/SKILL.md"), "older");
    const plugin = join(older, "..");
    const install = ["install", "--statusline", "replace"];

    const steps = await sweep(
      box,
      fault,
      (env) => box.handover(install, { env }),
      async (step, { code }) => {
        // A lock whose folder is read-only is taken elsewhere, and the install goes on.
        const isLockFolder = step === `mkdirSync ${join(box.home, ".claude/handover")}`;
        expect(code === 0, step).toBe(fault === "EROFS" && isLockFolder);
        expect(JSON.parse(box.read(settings)).statusLine.command, step).toMatch(/theirs|statusline\.cjs/);
        const copied = box.exists(plugin)
          ? filesIn(plugin).filter((path) => path !== older && !/\.installed-by|node-path/.test(path))
          : [];
        for (const path of copied) {
          const name = relative(plugin, path);
          const shipped = readFileSync(join(CHECKOUT, name));
          const whole = STARTERS.includes(name) ? Buffer.from(withPinnedNode(shipped.toString())) : shipped;
          expect(readFileSync(path).equals(whole), step).toBe(true);
        }
        await box.cli("uninstall");
        expect([box.read(settings), box.read(older)], step).toEqual([theirs, "older"]);
      },
    );
    expect(steps).toBeGreaterThan(30);
  },
);

test.for(["kill", "ENOSPC"])(
  "the daemon, with a %s at each step, leaves whole files, and topics still arrive",
  { tags: "exhaustive" },
  async (fault, { box }) => {
    const state = join(box.home, ".claude/handover/statusline");
    const session = new Transcript(box.project).user("Add an auth cache").answer("ok");
    session.tokens = 50_000;
    const transcript = session.answer("ok").store(box);
    box.configure({ naming: false });
    box.write(join(state, "inbox/s1.json"), JSON.stringify({ version: 1, session: "s1", transcript, at: Date.now() }));
    const isDone = () => box.exists(join(state, "progress/s1.json"));

    async function run(env) {
      const { child, done } = box.start(process.execPath, [CLI, "daemon", "run"], { env });
      await until("the daemon's work", () => isDone() || child.exitCode !== null || child.signalCode);
      child.kill();
      return done;
    }
    const steps = await sweep(box, fault, run, async (step) => {
      for (const path of filesIn(state)) expect(() => JSON.parse(box.read(path)), step).not.toThrow();
      await run({});
      expect(box.read(join(state, "topics/s1.json")), step).toContain("auth cache");
    });
    expect(steps).toBeGreaterThan(5);
  },
);
