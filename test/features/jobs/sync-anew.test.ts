// Syncing where the remote's board doesn't follow from what a clone last saw.

import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { addRemote, Checkout, cloneOf } from "../../harness/clones.ts";
import { test as base } from "../../harness/fixtures.ts";
import { fileOf } from "../../harness/jobs.ts";
import { TYPED } from "./typed-job.ts";

const REF = "refs/handover-board/jobs";
const FILE = fileOf("a");

/** Three clones that have the job `a`. */
const test = base.extend({
  remote: async ({ repo }, use) => use(await addRemote(repo)),
  clones: async ({ repo, remote }, use) => {
    repo.write(FILE, TYPED);
    const clones = [
      new Checkout(repo, "."),
      await cloneOf(repo, remote.root, "bob"),
      await cloneOf(repo, remote.root, "cy"),
    ];
    await syncEach(...clones);
    await use(clones);
  },
});

async function syncEach(...clones) {
  for (const clone of clones) await clone.cli("sync");
}

const deleteRef = (remote) => remote.git("update-ref", "-d", REF);

/** As an earlier release does it: the files alone, with no word of their versions. */
async function startAnewWithFiles(box, remote) {
  const input = `${await remote.git("ls-tree", REF, "jobs")}\n`;
  const tree = await box.check("git", ["mktree"], { cwd: remote.root, input });
  await remote.git("update-ref", REF, await remote.git("commit-tree", "-m", "anew", tree));
}

test.for([
  [
    "its remote's URL was respelled",
    ({ idle, remote }) => idle.git("remote", "set-url", "origin", `file://${remote.root}`),
  ],
  ["another clone started the ref anew", ({ busy, remote }) => deleteRef(remote).then(() => busy.cli("sync"))],
  ["an earlier release started the ref anew", ({ repo, remote }) => startAnewWithFiles(repo, remote)],
  ["it lost its record", ({ idle }) => rmSync(join(idle.root, ".git/handover/sync.json"))],
])(
  "a clone that changed nothing changes nothing after %s",
  async ([, upset], { clones: [busy, idle], repo, remote }) => {
    await busy.cli("job", "edit", "a", "--priority", "low", "--milestone", "");
    await busy.cli("job", "done", "a");
    await busy.cli("sync");
    const text = busy.read(FILE);
    await upset({ busy, idle, repo, remote });
    expect(await idle.json("sync")).toMatchObject({ received: ["a"], merged: [], sent: [] });
    await busy.cli("sync");
    expect([busy.read(FILE), idle.read(FILE)]).toEqual([text, text]);
  },
);

test.for([false, true])(
  "an older board that starts the ref anew reverts nothing (by an earlier release: %s)",
  async (isEarlier, { clones: [busy, idle], repo, remote }) => {
    await busy.cli("job", "done", "a");
    await busy.cli("sync");
    const text = busy.read(FILE);
    await deleteRef(remote);
    await idle.cli("sync");
    if (isEarlier) await startAnewWithFiles(repo, remote);
    await syncEach(busy, idle);
    expect([busy.read(FILE), idle.read(FILE)]).toEqual([text, text]);
  },
);

test("a change that was taken back, and a deleted job, stay so", async ({ clones: [ann, bob, cy], remote }) => {
  ann.write(fileOf("b"), "# B\n");
  ann.write(FILE, TYPED.replace("High", "Low"));
  await syncEach(ann, bob, cy);
  ann.write(FILE, TYPED);
  await ann.cli("job", "done", "b");
  await ann.cli("sync");
  rmSync(join(ann.root, fileOf("b")));
  await ann.cli("sync");
  await deleteRef(remote);
  await syncEach(bob, ann, cy, bob);
  for (const clone of [ann, bob, cy])
    expect([clone.read(FILE), (await clone.json("job", "list")).length]).toEqual([TYPED, 1]);
});

test("a ref that was started anew has none of the earlier texts", async ({ clones: [ann], remote }) => {
  await deleteRef(remote);
  ann.write(FILE, "# Short\n");
  await ann.cli("sync");
  expect(await remote.git("log", "--patch", REF)).not.toContain("leaks");
});

test("among three clones, with the ref deleted and remotes respelled, no edit is lost and no other byte changes", async ({
  clones,
  remote,
}) => {
  // Each clone has a field and a checkbox of its own, on neighbouring lines, so the right end is known to the byte.
  const fields = [/(?<=^# ).*/, /(?<=milestone: ).*/, /(?<=paths: ).*/];
  const boxes = [/\[.(?=\] Tiles)/, /\[.(?=\] north)/, /\[.(?=\] south)/];
  const urls = [remote.root, `${remote.root}/`, `file://${remote.root}`];
  let [expected, made] = [TYPED.replaceAll("\n", "\r\n"), 0];
  const notes = [];
  clones[0].write(FILE, expected);
  await syncEach(...clones);
  function type(who, change) {
    clones[who].write(FILE, change(clones[who].read(FILE)));
    expected = change(expected);
  }
  const actions = {
    field: (who) => type(who, (text) => text.replace(fields[who], `word${made}`)),
    box: (who) => type(who, (text) => text.replace(boxes[who], (box) => (box === "[x" ? "[ " : "[x"))),
    note: (who) => notes.push(`note${made}`) && clones[who].cli("job", "note", "a", `note${made}`),
    deleteRef: () => deleteRef(remote),
    respell: (who) => clones[who].git("remote", "set-url", "origin", urls[made % urls.length]),
    nothing: () => undefined,
  };
  const step = fc.tuple(fc.nat(2), fc.constantFrom("deleteRef", ...Object.keys(actions)), fc.nat(3));
  const order = fc.shuffledSubarray(clones, { minLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 12 }), order, async (steps, last) => {
      for (const [who, action, syncs] of steps) {
        made++;
        await actions[action](who);
        if (syncs > 0) await clones[who].cli("sync");
      }
      await syncEach(...last, ...last.slice(0, -1));
      const texts = clones.map((clone) => clone.read(FILE));
      expect(new Set(texts).size).toBe(1);
      expect(texts[0].replace(/\r\n- [\d-]+: note\d+/g, "")).toBe(expected);
      expect((texts[0].match(/note\d+/g) ?? []).sort()).toEqual(notes.sort());
    }),
    { seed: 1, numRuns: 5, endOnFailure: true },
  );
});
