import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import { shortHash } from "#core/platform/hash.ts";
import { test } from "../../harness/fixtures.ts";
import { CHECKOUT, CLI, until } from "../../harness/sandbox.ts";
import { sweep } from "../../harness/sweep.ts";
import { Transcript } from "../../harness/transcript.ts";

const FAULTS = ["kill", "ENOSPC"];
const index = (repo) => readFileSync(repo.path(".git/index"));
const learned = async (repo) => (await repo.json("show")).learnings.map(({ text }) => text).join();

async function partlyStage(repo) {
  repo.write("README.md", "staged\n");
  await repo.git("add", "README.md");
  for (const name of ["README.md", "new.txt"]) repo.write(name, "work\n");
  return index(repo);
}

test.for(FAULTS)(
  "save, with a %s at each step, leaves the old document or the new, and can be run again",
  { tags: "exhaustive" },
  async (fault, { repo }) => {
    await repo.save({ summary: "one", learnings: [{ text: "old" }] });
    const before = await partlyStage(repo);
    const change = { summary: "two", learnings: [{ text: "new" }] };

    const steps = await sweep(
      repo,
      fault,
      (env) => repo.handover(["save", "--session", "s1"], { env, input: JSON.stringify(change) }),
      async (step, { code, stdout, stderr }) => {
        const now = await learned(repo);
        expect(["old", "old,new"], step).toContain(now);
        if (fault !== "kill")
          expect(now === "old" ? [code, stderr] : [code, stdout], step).toEqual(
            now === "old" ? [1, expect.stringContaining(fault)] : [0, expect.stringContaining("Saved")],
          );
        if (!index(repo).equals(before)) expect(await repo.git("status", "--porcelain"), step).toBe("");

        await repo.save(change);
        expect(
          [await learned(repo), await repo.git("status", "--porcelain"), await repo.git("show", "HEAD:README.md")],
          step,
        ).toEqual(["old,new", "", "work"]);
        expect(readdirSync(repo.path(".claude")), step).toEqual(["handover.md"]);
        await repo.cli("log", "verify");
      },
    );
    expect(steps).toBeGreaterThan(10);
  },
);

test.for(FAULTS)(
  "a capture, with a %s at each step, changes nothing of the user's, and the next one works",
  { tags: "exhaustive" },
  async (fault, { repo }) => {
    const before = await partlyStage(repo);
    const transcript_path = new Transcript(repo.project).user("Work").store(repo);
    const event = JSON.stringify({
      hook_event_name: "SessionEnd",
      session_id: "s1",
      transcript_path,
      cwd: repo.project,
    });
    const capture = (env) => repo.run("node", [`${CHECKOUT}/dist/session-end.cjs`, event], { env });

    const steps = await sweep(repo, fault, capture, async (step, { code }) => {
      expect([index(repo), repo.read("README.md"), code], step).toEqual([
        before,
        "work\n",
        fault === "kill" ? null : 0,
      ]);
      await capture({});
      expect(await repo.json("snapshots"), step).toMatchObject([{ files: ["README.md", "new.txt"] }]);
      expect(JSON.parse(repo.read(".git/handover/checkpoints/s1.json")).digest.title).toBe("Work");
    });
    expect(steps).toBeGreaterThan(10);
  },
);

test.for(FAULTS)(
  "restore, with a %s at each step, leaves each file old or new, and the present in a snapshot",
  { tags: "exhaustive" },
  async (fault, { repo }) => {
    const names = ["README.md", "src/a.txt"];
    repo.configure({ git: "snapshot" });
    for (const name of names) repo.write(name, "then");
    const { snapshot } = JSON.parse(await repo.save({ summary: "one" }, "--json"));
    for (const name of names) repo.write(name, "now");
    const before = index(repo);

    const steps = await sweep(
      repo,
      fault,
      (env) => repo.handover(["restore", snapshot], { env }),
      async (step) => {
        const contents = names.map((name) => repo.read(name));
        expect(contents.join(), step).toMatch(/^(?:then|now),(?:then|now)$/);
        expect(index(repo), step).toEqual(before);
        if (contents.includes("then"))
          expect(await repo.git("show", `${(await repo.json("snapshots"))[0].id}:README.md`), step).toBe("now");
        await repo.cli("restore", snapshot);
        expect(names.map((name) => repo.read(name))).toEqual(["then", "then"]);
      },
    );
    expect(steps).toBeGreaterThan(10);
  },
);

/** Starts a save, and returns once a hook of this name is waiting for the file `go`. */
async function saveUntilHook(repo, hook) {
  await partlyStage(repo);
  const wait = "echo >.git/waits; until test -f .git/go; do sleep 0.05; done; echo over; echo >.git/over";
  repo.write(`.git/hooks/${hook}`, `#!/bin/sh\n${wait}\n`, 0o755);
  const { child, done } = repo.start(process.execPath, [CLI, "save"]);
  child.stdin.end('{"summary": "slow"}');
  await until("the hook", () => repo.exists(".git/waits"));
  return { child, done };
}

test.for([
  ["pre-commit", "SIGKILL", "MM README.md\n?? .claude/\n?? new.txt"],
  ["pre-commit", "SIGTERM", "MM README.md\n?? .claude/\n?? new.txt"],
  ["reference-transaction", "SIGKILL", ""],
  ["post-commit", "SIGKILL", ""],
])(
  "a save that is ended in a slow %s hook by %s lets it finish, and leaves no staged revert",
  async ([hook, signal, status], { repo }) => {
    const { child, done } = await saveUntilHook(repo, hook);
    child.kill(signal);
    await done;
    repo.write(".git/go", "");
    await until("the hook to end", () => repo.exists(".git/over") && !repo.exists(".git/index.lock"));
    expect(await repo.git("status", "--porcelain")).toBe(status);
  },
);

test("the lock of a killed writer is taken over, with no help", async ({ repo }) => {
  mkdirSync(repo.path(`.git/handover/document-${shortHash(repo.project)}.lock`), { recursive: true });
  expect(await repo.save({ summary: "one" })).toContain("generation 1");
});

test("twenty writers at once lose no entry, and the ledger holds", async ({ repo }) => {
  const texts = Array.from({ length: 20 }, (_, writer) => `from writer ${writer}`);
  await Promise.all(texts.map((text) => repo.save({ summary: text, learnings: [{ text }] })));
  expect((await learned(repo)).split(",").sort()).toEqual(texts.sort());
  expect(await repo.json("log", "verify")).toMatchObject({ ok: true, events: 40 });
  expect(await repo.git("status", "--porcelain")).toBe("");
});
