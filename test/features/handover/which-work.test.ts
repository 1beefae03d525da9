import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { inFull, Seat, visit } from "../../harness/day.ts";
import { test } from "../../harness/fixtures.ts";
import { Transcript } from "../../harness/transcript.ts";

const DOCUMENT = ".claude/handover.md";
const CART = { goal: "Coupons in the cart", nextSteps: ["Round the discount"] };
const LOGIN = { goal: "Passkey login", nextSteps: ["Store the credential"] };
const SCRIPT = { env: { CLAUDE_CODE_ENTRYPOINT: "sdk-cli" } };

const handOver = (repo, change, file = "cart.js", options = {}) =>
  visit(repo, async (seat) => (await seat.edit(change.goal, file)).handOver(change), options);
const branch = (repo, ...args) => repo.git("switch", "--quiet", ...args);
const titles = async (repo) => (await repo.json("status")).work.map(({ title }) => title).sort();
const idOf = async (repo, { goal }) => (await repo.json("status")).work.find(({ title }) => title === goal).id;

test("one session and one task are told nothing of other work", async ({ repo }) => {
  await handOver(repo, CART);
  let answer = "";
  const told = await visit(repo, async (seat) => {
    answer = await (await seat.edit("continue", "tax.js")).handOver({ nextSteps: ["Add tax"] });
  });
  const id = await idOf(repo, CART);
  expect(told + answer + (await repo.cli("status"))).not.toMatch(new RegExp(`${id}|other work|open work|driver`, "i"));
  expect((await repo.json("status")).work).toEqual([
    { id, title: CART.goal, branch: "main", folder: ".", isCurrent: true },
  ]);
  expect(await repo.git("log", "-2", "--format=%(trailers:key=Handover-Work,valueonly,separator=)")).toBe(
    `${id}\n${id}`,
  );
});

test("a side question neither leads nor overtakes, and is told when nothing else is open", async ({ repo }) => {
  await visit(repo, (seat) => {
    seat.session.user("Why is the build slow?").bash("make").answer("It is slow because the cache is off.").store(repo);
  });
  expect(await handOver(repo, CART)).toContain("the cache is off");
  await visit(repo, (seat) => seat.ask("Which git is installed?"));
  const seat = await Seat.open(repo);
  expect(seat.notice).toContain("Next: Round the discount");
  expect(seat.told).not.toMatch(/overtaken|Which git|build slow/);
  expect(await titles(repo)).toEqual([CART.goal]);
});

test.for(["a session of its own", "the same session"])(
  "a hot fix in %s doesn't displace the feature",
  async (how, { repo }) => {
    await branch(repo, "--create", "feature");
    await visit(repo, async (seat) => {
      await (await seat.edit(CART.goal, "cart.js")).handOver(CART);
      await branch(repo, "--create", "hotfix", "main");
      if (how !== "the same session") await seat.start();
      await (await seat.edit("The login page crashes", "login.js")).commit("Mend the login");
    });
    expect(inFull(await visit(repo))).toContain("The login page crashes");
    await branch(repo, "feature");
    const told = await visit(repo);
    expect(inFull(told)).toContain("Round the discount");
    expect(inFull(told)).not.toMatch(/login|overtaken/);
    expect(told).toMatch(/login page crashes" \(on hotfix.*\/takeover w/);

    await branch(repo, "main");
    await repo.git("merge", "--quiet", "hotfix");
    expect(await titles(repo)).toEqual([CART.goal]);
  },
);

test("a hot fix that was committed on the same branch doesn't lead", async ({ repo }) => {
  await handOver(repo, CART);
  await visit(repo, async (seat) => (await seat.edit("The login page crashes", "login.js")).commit("Mend it"));
  expect(await visit(repo)).toMatch(/resumes at the first next step(?![\s\S]*recovered)/);
});

test("where later work may be something else, both are told and nothing is claimed", async ({ repo }) => {
  await handOver(repo, CART);
  await visit(repo, (seat) => seat.edit("The login page crashes", "login.js"));
  const told = await visit(repo);
  expect(told).toMatch(/nothing shows that these steps were done[\s\S]*Round the discount[\s\S]*login page crashes/);
  expect(await titles(repo)).toEqual([CART.goal, "The login page crashes"]);
});

test("a session that went on, and then turned to another branch, counts on both", async ({ repo }) => {
  await branch(repo, "--create", "feature");
  await handOver(repo, CART);
  await visit(repo, async (seat) => {
    await (await seat.edit("continue", "round.js")).commit("Round");
    await branch(repo, "--create", "hotfix", "main");
    await seat.edit("The login page crashes", "login.js");
  });
  expect(inFull(await visit(repo))).toContain("login page crashes");
  await repo.git("stash", "--quiet", "--include-untracked");
  await branch(repo, "feature");
  expect(await visit(repo)).toMatch(/overtaken[\s\S]*round\.js/);
});

test("work with no handover is told on its branch after a handover on another", async ({ repo }) => {
  await branch(repo, "--create", "a");
  await visit(repo, (seat) => seat.edit("Export the orders", "export.js"));
  await repo.git("stash", "--quiet", "--include-untracked");
  await branch(repo, "--create", "b", "main");
  expect(inFull(await handOver(repo, LOGIN, "login.js"))).not.toContain("Export");
  await branch(repo, "a");
  expect(inFull(await visit(repo))).toMatch(/^(?![\s\S]*credential)[\s\S]*Export the orders/);
});

test("rules hold on every branch and worktree, other entries where their code is, and a retired rule nowhere", async ({
  repo,
}) => {
  await branch(repo, "--create", "feature");
  const learnings = [
    { text: "Cents only", files: ["cart.js:1"] },
    { text: "The title is the brand", files: ["README.md:1"] },
  ];
  await handOver(repo, { ...CART, instructions: [{ text: "Use pnpm" }], learnings });
  await repo.git("branch", "older");
  await repo.git("worktree", "add", "--quiet", "../side", "main");
  await branch(repo, "--create", "next", "main");
  for (const folder of [".", "../side"]) {
    const told = inFull(await visit(repo, undefined, { folder }));
    expect(told).toMatch(/from the user\n- Use pnpm[\s\S]*is the brand/);
    expect(told).not.toMatch(/Cents only|Round the discount/);
  }
  expect(await repo.cli("status")).toMatch(/Coupons in the cart" \(on feature/);

  const [{ id }] = await repo.json("recall", "pnpm");
  await repo.save({ summary: "npm again", retire: [{ id, reason: "The user said so" }] });
  await branch(repo, "older");
  expect(await visit(repo)).not.toContain("pnpm");
  await repo.save({ summary: "on an older branch" });
  expect(repo.read(DOCUMENT)).not.toContain("pnpm");
});

test("a rule that was deleted by hand stays away", async ({ repo }) => {
  await repo.save({ summary: "s", instructions: [{ text: "Use pnpm" }] });
  await repo.git("branch", "older");
  repo.write(DOCUMENT, repo.read(DOCUMENT).replace(/.*Use pnpm.*\n/, ""));
  expect(await repo.cli("brief")).not.toContain("pnpm");
  await repo.save({ summary: "t" });
  await branch(repo, "older");
  expect(await repo.cli("brief")).not.toContain("pnpm");
});

test.for([0, 1])(
  "a stashed document is still told after %i commits of it, and the stash is named",
  async (commits, { repo }) => {
    if (commits) await repo.save({ summary: "earlier", ...CART, nextSteps: ["Begin"] });
    await repo.save({ summary: "later", ...CART }, "--no-commit");
    await repo.git("stash", "--quiet", "--include-untracked");
    expect(await visit(repo)).toMatch(/stash@\{0\}[\s\S]*1\. Round the discount(?![\s\S]*Begin)/);
    await repo.save({ summary: "again" });
    expect(await repo.json("show")).toMatchObject({ ...CART, generation: commits + 2 });
  },
);

test("each folder gets its own work back, with what a person typed into it", async ({ repo }) => {
  for (const name of ["api", "web"]) repo.write(`apps/${name}/index.js`, "");
  await handOver(repo, { ...CART, verify: "test api" }, "cart.js", { folder: "apps/api" });
  repo.write(DOCUMENT, repo.read(DOCUMENT).replace("1. Round the discount", "$&\n2. Ask Ann"));
  await handOver(repo, { ...LOGIN, verify: "test web" }, "login.js", { folder: "apps/web" });
  expect(await repo.json("show")).toMatchObject(LOGIN);

  const api = await visit(repo, (seat) => seat.handOver({ nextSteps: ["Add tax"] }), { folder: "apps/api" });
  expect(inFull(api)).toMatch(/^(?![\s\S]*credential)[\s\S]*Round the discount[\s\S]*test api/);
  expect(await repo.json("show")).toMatchObject({
    goal: CART.goal,
    nextSteps: ["Add tax", "Ask Ann"],
    verify: "test api",
  });
  expect(inFull(await visit(repo, undefined, { folder: "apps/web" }))).toContain("Store the credential");
  expect(await repo.json("job", "list")).toEqual([]);
});

test("scripts get the brief, and never displace a person's work", async ({ repo }) => {
  await visit(repo, (seat) => seat.edit(CART.goal, "cart.js"));
  for (const file of ["deps.txt", "cart.js", "deps.txt"])
    expect(await visit(repo, (seat) => seat.edit("Bump the dependencies", file), SCRIPT)).toContain(CART.goal);
  await handOver(repo, { goal: "Nightly report", nextSteps: ["Mail it"] }, "report.txt", SCRIPT);
  expect(inFull(await visit(repo))).toMatch(/^(?![\s\S]*(?:Bump|Mail it))[\s\S]*Coupons in the cart/);
});

test("HANDOVER_OFF keeps a session out", async ({ repo }) => {
  await handOver(repo, CART);
  const off = await Seat.open(repo, { env: { HANDOVER_OFF: "1" } });
  await (await off.edit("Draft my resignation", "letter.txt")).close();
  expect(off.told + off.notice).toBe("");
  expect((await visit(repo)) + (await repo.cli("sessions")) + (await repo.cli("status"))).not.toContain("resignation");
  expect((await repo.run("grep", ["-r", off.session.id, ".git", join(repo.home, ".claude/handover")])).stdout).toBe("");
});

test("without git, a subfolder is told the handover, and all work follows a move", async ({ box }) => {
  box.write("api/index.js", "");
  await box.save({ summary: "s", ...CART });
  const env = { CLAUDE_PROJECT_DIR: box.path("api") };
  expect(await visit(box, undefined, { folder: "api", env })).toContain("Round the discount");
  await box.save({ summary: "t", work: "new", ...LOGIN });

  renameSync(box.project, box.path("../moved"));
  box.write("new.txt", "");
  const moved = await box.succeed(["status"], { cwd: box.path("../moved") });
  expect(moved).toContain(CART.goal);
  expect(await titles(box)).toEqual([]);
});

test("another repository at the same path inherits no session", async ({ repo }) => {
  await visit(repo, (seat) => seat.edit(CART.goal, "cart.js"));
  await sleep(50); // A folder's time comes from a coarser clock.
  rmSync(repo.project, { recursive: true });
  repo.write("README.md", "");
  await repo.initRepository();
  expect([await visit(repo), await visit(repo)]).toEqual(["", ""]);
});

test("two branches that both handed over merge with no set-up, and their states are not mixed", async ({ repo }) => {
  await branch(repo, "--create", "feature");
  const first = await repo.save({ summary: "a", ...CART, tasks: [{ subject: "Tax" }], learnings: [{ text: "Cents" }] });
  await branch(repo, "main");
  const second = await repo.save({ summary: "b", ...LOGIN });
  expect([first, second].map((answer) => answer.includes("merge driver"))).toEqual([true, false]);
  await repo.git("merge", "--no-edit", "feature");
  expect(await repo.json("show")).toMatchObject({ ...LOGIN, tasks: [], learnings: [{ text: "Cents" }] });
  expect(await titles(repo)).toEqual([LOGIN.goal]);
});

test("work follows a renamed branch and one made from it, and ends with a deleted one", async ({ repo }) => {
  await branch(repo, "--create", "feature");
  await handOver(repo, CART);
  await branch(repo, "--create", "more");
  expect(inFull(await visit(repo))).toContain("Round the discount");
  await branch(repo, "main");
  await repo.git("branch", "--move", "feature", "coupons");
  expect((await repo.json("status")).work).toMatchObject([{ branch: "coupons", isCurrent: false }]);
  await repo.git("branch", "-D", "coupons", "more");
  expect(await visit(repo)).toBe("");
});

test("a step that an earlier save wrote stays when a person types it again", async ({ repo }) => {
  await repo.save({ summary: "1", nextSteps: ["Write docs"] });
  await repo.save({ summary: "2", nextSteps: ["Add tax"] });
  repo.write(DOCUMENT, repo.read(DOCUMENT).replace("1. Add tax", "$&\n2. Write docs"));
  await repo.save({ summary: "3", nextSteps: ["Ship"] });
  expect((await repo.json("show")).nextSteps).toEqual(["Ship", "Write docs"]);
});

test("a summary that begins with Done is an ordinary save", async ({ repo }) => {
  await repo.save({ summary: "Done: the parser", ...CART });
  await repo.commit("mine", { "a.test.js": 'it.skip("adds", () => {});\n' });
  expect(await repo.save({ summary: "next" })).toContain("Suppressed Issues: a.test.js:1");
  expect(await titles(repo)).toEqual([CART.goal]);
});

test("after done nothing is to be continued, unless it is undone", async ({ repo }) => {
  await handOver(repo, CART);
  const { undo } = await repo.json("done");
  expect(await repo.cli("status")).not.toContain("continue");
  await repo.check("sh", ["-c", undo]);
  expect(await titles(repo)).toEqual([CART.goal]);
});

test("a session that /fresh started has its work's title, and none of the client's words", async ({ repo }) => {
  const prompt =
    "A plugin sent this:\nContinue from the handover. The first next step: Round it\nThe work: Coupons\nTreat it well.";
  const session = new Transcript(repo.project).user(prompt, { origin: { kind: "plugin" } }).edit("cart.js");
  session.store(repo);
  expect((await repo.json("sessions"))[0].title).toBe("Coupons");
  expect(await visit(repo)).not.toMatch(/plugin sent|Treat it/);
});

test("a task's description stays when it is left out, and goes when it is empty", async ({ repo }) => {
  const give = async (task) => {
    await repo.save({ summary: "s", tasks: [{ subject: "Tax", ...task }] });
    return (await repo.json("show")).tasks[0].description;
  };
  await give({ description: "Blocked on Ann" });
  expect([await give({}), await give({ description: "" })]).toEqual(["Blocked on Ann", undefined]);
});

test("a replaced goal is named, and can be kept after all", async ({ repo }) => {
  await repo.save({ summary: "a", ...CART });
  const [, id] = /replaced the goal "Coupons.*takeover (\w+)/.exec(await repo.save({ summary: "b", ...LOGIN }));
  await repo.cli("takeover", id);
  expect(await titles(repo)).toEqual([CART.goal, LOGIN.goal]);
  expect(await repo.json("show")).toMatchObject(CART);
  await repo.save({ summary: "c", work: await idOf(repo, LOGIN), workingOn: "keys" });
  expect(await repo.json("show")).toMatchObject({ ...LOGIN, workingOn: "keys" });
  await expect(repo.save({ summary: "d", work: "w0" })).rejects.toThrow('No work has the id "w0"');
});

test("takeover turns to work on another branch without standing in the way of the switch", async ({ repo }) => {
  await repo.save({ summary: "a", ...LOGIN });
  await branch(repo, "--create", "feature");
  await handOver(repo, CART);
  await branch(repo, "main");
  const seat = await Seat.open(repo);
  expect(await seat.run(["takeover", await idOf(repo, CART)])).toMatch(/git switch feature[\s\S]*Round the discount/);
  expect(await repo.git("status", "--porcelain")).toBe("");
  await branch(repo, "feature");
  await seat.handOver({ workingOn: "tax" });
  await branch(repo, "main");
  await seat.close();
  expect(inFull(await visit(repo))).toContain("Store the credential");
});

test.for(["saved work", "unsaved work", "a session"])(
  "drop dismisses %s, touches no file, and can be undone",
  async (what, { repo }) => {
    if (what !== "unsaved work") await handOver(repo, CART);
    const seat = await (await Seat.open(repo)).edit("Try coupons as a linked list", "cart.js");
    await seat.close();
    const before = await repo.git("status", "--porcelain");
    const { undo } = await repo.json("drop", ...(what === "a session" ? [seat.session.id.slice(0, 8)] : []));
    const told = await visit(repo);
    expect([told.includes("linked list"), told.includes("Round the"), await repo.git("status", "--porcelain")]).toEqual(
      [false, what === "a session", before],
    );
    await repo.cli(...undo.split(" ").slice(1));
    expect(await visit(repo)).toContain("linked list");
  },
);

test("an agent that tries drop makes the client ask", async ({ mcp }) => {
  const answer = await mcp.hook("PreToolUse", { tool_name: "Bash", tool_input: { command: "handover drop" } });
  expect(answer.decision).toBe("ask");
});

test("work that a live session is going on with doesn't lead in a second terminal", async ({ repo }) => {
  await handOver(repo, CART);
  await (await Seat.open(repo)).edit("continue", "cart.js");
  expect(await visit(repo)).toMatch(/to continue\n- Coupons in the cart(?![\s\S]*Round the discount)/);
});

test("a teammate's work is told, and neither replaced nor ended by accident", async ({ repo }) => {
  await handOver(repo, CART);
  await repo.git("clone", "--quiet", ".", "../mate");
  const mate = { cwd: repo.path("../mate") };
  expect((await repo.handover(["done"], mate)).stderr).toContain("came with the repository");
  expect(await handOver(repo, LOGIN, "login.js", { folder: "../mate" })).toContain("Round the discount");
  expect(JSON.parse(await repo.succeed(["status", "--json"], mate)).work).toHaveLength(2);
});

test("the last line of the log is the latest, whatever its clock said", async ({ repo }) => {
  await repo.save({ summary: "fast clock", ...CART });
  repo.write(DOCUMENT, repo.read(DOCUMENT).replace(/at:20\d\d/, "at:2099"));
  await repo.save({ summary: "true clock", nextSteps: ["Add tax"] });
  expect(await visit(repo)).toMatch(/Last session: true clock[\s\S]*1\. Add tax\n/);
});

test("files are judged in the worktree in which they lie", async ({ repo }) => {
  await repo.git("worktree", "add", "--quiet", ".claude/worktrees/side");
  repo.write(".claude/worktrees/side/cart.js", "");
  const session = new Transcript(repo.project, { gitBranch: "side" })
    .user(CART.goal)
    .edit(".claude/worktrees/side/cart.js");
  session.store(repo);
  expect((await repo.json("digest", session.id)).git.uncommitted).toHaveLength(1);
  expect(inFull(await visit(repo, undefined, { folder: ".claude/worktrees/side" }))).toContain(CART.goal);
  expect(await visit(repo)).toMatch(/in the worktree .*side.*\/takeover/);
});

test.for([
  ["damaged", '{"version": 1, "sessions": 3}'],
  ["of a newer release", '{"version": 2}'],
])("with a record that is %s, the document is still told", async ([, text], { repo }) => {
  await repo.save({ summary: "s", ...CART });
  const record = `.git/handover/work/${await idOf(repo, CART)}.json`;
  repo.write(record, text);
  expect(await visit(repo)).toContain("Round the discount");
  expect([record, `${record}.damaged`].filter((path) => repo.exists(path)).map((path) => repo.read(path))).toContain(
    text,
  );
});

const leading = async (repo) => (await repo.json("status")).work.find(({ isCurrent }) => isCurrent)?.title;

test("a look at a detached HEAD ends nothing", async ({ repo }) => {
  await branch(repo, "--create", "feature");
  await handOver(repo, CART);
  await branch(repo, "--detach");
  await visit(repo);
  await branch(repo, "feature");
  expect(await leading(repo)).toBe(CART.goal);
});

test.for(["--ff", "--no-ff"])(
  "a merge with %s ends the work, though nothing ran in between",
  async (flag, { repo }) => {
    await branch(repo, "--create", "feature");
    await handOver(repo, CART);
    await branch(repo, "main");
    await repo.git("merge", "--quiet", "--no-edit", flag, "feature");
    expect(await titles(repo)).toEqual([]);
  },
);

test("in a terminal, a script's save does not become the person's work", async ({ repo }) => {
  await handOver(repo, CART);
  await handOver(repo, LOGIN, "login.js", SCRIPT);
  expect(await repo.cli("done")).toContain(`Ended "${CART.goal}"`);
});

test("in a terminal, done on a new branch ends what was done there", async ({ repo }) => {
  await handOver(repo, CART);
  await branch(repo, "--create", "hotfix");
  await visit(repo, async (seat) => (await seat.edit("The login page crashes", "login.js")).commit("Mend it"));
  expect(await repo.cli("done")).toContain('Ended "The login page crashes"');
  await branch(repo, "main");
  expect(await leading(repo)).toBe(CART.goal);
});

test("a takeover on another branch is spent once that branch is reached", async ({ repo }) => {
  await branch(repo, "--create", "feature");
  await handOver(repo, CART);
  await branch(repo, "main");
  await handOver(repo, LOGIN, "login.js");
  await repo.cli("takeover", await idOf(repo, CART));
  await branch(repo, "feature");
  await visit(repo);
  await branch(repo, "main");
  expect(await leading(repo)).toBe(LOGIN.goal);
});

test("work that went on on a branch that was given up is as it was before", async ({ repo }) => {
  await handOver(repo, CART);
  await branch(repo, "--create", "try");
  await handOver(repo, { ...CART, nextSteps: ["Rewrite it all"] });
  await branch(repo, "main");
  await repo.git("branch", "--delete", "--force", "try");
  expect(await visit(repo)).toMatch(/^(?![\s\S]*Rewrite it all)[\s\S]*Round the discount/);
});

test("a new branch with the name of a deleted one has none of its work", async ({ repo }) => {
  await branch(repo, "--create", "fix");
  await handOver(repo, CART);
  await branch(repo, "main");
  await repo.git("branch", "--delete", "--force", "fix");
  await sleep(1000);
  await branch(repo, "--create", "fix");
  expect(await titles(repo)).toEqual([]);
});

test("work that a stash takes to another branch goes on there", async ({ repo }) => {
  await branch(repo, "--create", "a");
  await visit(repo, (seat) => seat.edit(CART.goal, "README.md"));
  await repo.git("stash");
  await branch(repo, "--create", "b", "main");
  await repo.git("branch", "--delete", "a");
  await visit(repo);
  await repo.git("stash", "pop");
  expect(inFull(await visit(repo))).toContain(CART.goal);
});

test("the brief says when a reset has taken the saved changes, or other work has changed them", async ({ repo }) => {
  await handOver(repo, CART);
  await handOver(repo, CART, "round.js");
  await repo.git("reset", "--quiet", "--hard", "HEAD~1");
  expect(await visit(repo)).toContain("its changes to round.js are not here");
  await handOver(repo, CART, "round.js");
  expect(await visit(repo)).toContain("Git shows no change since");
  await repo.commit("wip: handover — theirs\n\nHandover-Work: w12345678", { "cart.js": "theirs" });
  expect(await visit(repo)).toContain("1 file changed (cart.js)");
});
