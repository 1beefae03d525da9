import { cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { pathKey } from "#core/platform/hash.ts";
import { PROJECT_STATE, USER_STATE } from "#core/state/registry.ts";
import { test } from "../../harness/fixtures.ts";
import { Transcript } from "../../harness/transcript.ts";

const [EMPTY, NEWER] = ['{"version":1}', '{"version":99}'];
const SESSION = "11111111-1111-4111-8111-111111111111";
const CRASH = /TypeError|Cannot (?:read|destructure|convert)|is not (?:a function|iterable)|undefined/;

const start = (box, session_id = SESSION) =>
  box.hook({ hook_event_name: "SessionStart", source: "startup", session_id });
const userFolder = (box) => join(box.home, ".claude/handover");

/** A project with a handover, and a later session that no handover covers. Gives the id of that session. */
async function use(repo) {
  await start(repo);
  repo.write("cart.js", "export const total = 1;\n");
  await repo.save({
    summary: "one",
    goal: "Coupons",
    nextSteps: ["Round the total"],
    instructions: [{ text: "Keep it blue" }],
    learnings: [{ text: "Totals are in cents", files: ["cart.js"] }],
  });
  const later = new Transcript(repo.project, { minutesAgo: 0, step: 0 }).user("continue").edit("cart.js");
  later.store(repo);
  await start(repo);
  return later.id;
}

/** The files of a kind that are there, and those that a command would look for. */
function filesOf(box, name, earlier) {
  const kind = PROJECT_STATE[name] ?? USER_STATE[name];
  const base = join(name in PROJECT_STATE ? box.path(".git/handover") : userFolder(box), name);
  if (kind.keep === "until it is replaced") return [`${base}.json`];
  const keys = kind.perWorktree ? [box.project].map(pathKey) : [SESSION, earlier, pathKey(earlier)];
  const names = existsSync(base) ? readdirSync(base) : [];
  return [...new Set([...names, ...keys.map((key) => `${key}.json`)])].map((file) => join(base, file));
}

test.for([...Object.keys(PROJECT_STATE), ...Object.keys(USER_STATE)])(
  "an empty or newer file of %s costs no brief, and stops a command only with a clear message",
  { tags: ["exhaustive"] },
  async (name, { repo }) => {
    const earlier = await use(repo);
    const folders = [repo.project, userFolder(repo)];
    const copyOf = (index) => join(repo.base, `copy-${index}`);
    for (const [index, folder] of folders.entries()) cpSync(folder, copyOf(index), { recursive: true });

    for (const content of [EMPTY, NEWER]) {
      for (const [index, folder] of folders.entries()) {
        for (const entry of readdirSync(folder)) rmSync(join(folder, entry), { recursive: true });
        cpSync(copyOf(index), folder, { recursive: true });
      }
      const files = filesOf(repo, name, earlier);
      const spoil = () => files.map((file) => repo.write(file, content));

      spoil();
      const { context, notice } = await start(repo);
      expect(context).toMatch(/from the user\n- Keep it blue[\s\S]*Round the total/);
      expect(notice).not.toMatch(CRASH);
      for (const args of [["brief"], ["status"], ["done", "--dry-run"], ["save"]]) {
        spoil();
        const { code, stdout, stderr } = await repo.handover(args, { input: '{"summary": "two"}' });
        expect(stdout + stderr, args[0]).not.toMatch(CRASH);
        if (args[0] === "brief") expect(stdout).toContain("Round the total");
        if (code !== 0) expect(stdout + stderr, args[0]).toMatch(/\.json (?:has format version 99|is damaged)/);
        if (content === NEWER)
          expect(files.filter((file) => repo.exists(file) && repo.read(file) !== NEWER)).toEqual([]);
      }
      const log = join(userFolder(repo), "handover.log");
      expect(repo.exists(log) ? repo.read(log) : "").not.toMatch(CRASH);
    }
  },
);

test.for([
  ["work", NEWER, "has format version 99"],
  ["work", EMPTY, "is damaged at .id"],
  ["claims", NEWER, "has format version 99"],
  ["knowledge", NEWER, "has format version 99"],
  ["knowledge", EMPTY, "is damaged at .entries"],
  ["reviews", '{"version":1,"plan":{"proposals":[]}}', "is damaged at .plan.task"],
])(
  "a start and `brief` say that %s can't be read, and give the document's brief (%#)",
  async ([name, content, cause], { repo }) => {
    const files = filesOf(repo, name, await use(repo));
    for (const file of files) repo.write(file, content);
    const brief = await repo.handover(["brief"]);
    expect(brief).toMatchObject({ code: 0, stdout: expect.stringContaining("Round the total") });
    expect(brief.stderr).toContain(`.json ${cause}`);

    const { context, notice } = await start(repo);
    expect(context).toContain("Round the total");
    expect(notice).toMatch(/Handover loaded[\s\S]*could not read all that it has stored/);
    expect(notice).toContain(`.json ${cause}`);
  },
);

test("after a compaction the rules come back, though the clone's knowledge can't be read", async ({ repo }) => {
  await use(repo);
  repo.write(".git/handover/knowledge.json", NEWER);
  const { context, notice } = await repo.hook({
    hook_event_name: "SessionStart",
    source: "compact",
    session_id: SESSION,
  });
  expect([context, notice]).toEqual([expect.stringContaining("Keep it blue"), expect.stringContaining("version 99")]);
});

test("a start says nothing of state that is in order", async ({ repo }) => {
  await use(repo);
  expect((await start(repo)).notice).not.toContain("could not read");
});
