import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { FREE_HAND } from "../harness/client.ts";
import { addRemote } from "../harness/clones.ts";
import { test } from "../harness/fixtures.ts";
import { bash, ours, write } from "../harness/model.ts";
import { CLI, until } from "../harness/sandbox.ts";
import { Terminal } from "../harness/terminal.ts";

const TOOLS = "mcp__plugin_handover_handover__";
const allowing = (...tools) => ["--allowedTools", ["Bash,Edit,Write", ...tools.map((name) => TOOLS + name)].join(",")];

test("two terminals in one checkout each commit their own files, and get their own work back after /clear", async ({
  repo,
  client,
}) => {
  const [cart, auth] = [await Terminal.open(repo, FREE_HAND), await Terminal.open(repo, FREE_HAND)];
  let turn = 0;
  async function say(terminal, prompt, ...steps) {
    client.model.script(...steps, { text: `End of turn ${++turn}.` });
    await terminal.type(prompt);
    await terminal.shows(`End of turn ${turn}.`);
    return client.model.turns.at(-1);
  }
  const handOver = (terminal, name) =>
    say(
      terminal,
      "/handover:handover now",
      ours("save", {
        summary: name,
        goal: `The ${name} goal`,
        nextSteps: [`Test the ${name}`],
        learnings: [{ text: `About the ${name}` }],
      }),
    );
  const committed = async () => (await repo.git("show", "--format=", "--name-only")).split("\n");

  await say(cart, "Build the cart", write(repo.path("cart.js"), "cart"));
  await say(auth, "Build the login", write(repo.path("auth.js"), "auth"));
  expect((await handOver(cart, "cart")).latest).toMatch(/Left for another live session to commit: auth\.js/);
  expect(await committed()).toEqual([".claude/handover.md", "cart.js"]);

  expect((await say(cart, "Look at the login", bash("echo more >> auth.js"))).text).toContain(
    "auth.js has uncommitted changes by session",
  );
  expect((await handOver(auth, "login")).latest).toMatch(
    /changes in it too: auth\.js[\s\S]*now job \w+ "The cart goal"/,
  );
  expect(await committed()).toEqual([".claude/handover.md", "auth.js"]);

  for (const [terminal, own, other] of [
    [cart, "cart", "login"],
    [auth, "login", "cart"],
  ]) {
    await terminal.type("/clear");
    await terminal.shows("Handover loaded");
    const { text } = await say(terminal, "continue");
    expect(text).toMatch(new RegExp(`Goal: The ${own} goal[^]*1\\. Test the ${own}`));
    expect(text).toMatch(new RegExp(`not this one's to continue\n.*The ${other} goal`));
    expect(text).toContain(`About the ${other}`);
    expect(text).not.toContain(`Test the ${other}`);
  }
});

test("three clients empty a board of dependent jobs, and the job of one that is killed passes on", async ({
  repo,
  client,
}) => {
  const jobs = [
    { id: "schema" },
    { id: "api", after: ["schema"] },
    { id: "styles" },
    { id: "pages", after: ["api", "styles"] },
    { id: "docs" },
    { id: "launch", after: ["pages", "docs"] },
  ].map((job) => ({ ...job, subject: `Make the ${job.id}` }));
  await repo.handover(["job", "import", "-"], { input: JSON.stringify(jobs) });
  const flags = allowing("job");
  const first = client.askAndKill(
    "Take a job",
    [
      ours("job", { action: "claim" }),
      { text: "The ids must be text, not numbers.", ...write(repo.path("../a/schema.txt"), "half") },
      bash("true"),
    ],
    flags,
    () => briefs.length >= 2,
    { cwd: await worktree("a") },
  );

  async function worktree(name) {
    await repo.git("worktree", "add", "--quiet", `../${name}`);
    return repo.path(`../${name}`);
  }
  const briefs = [];
  const claim = ours("job", { action: "claim" });
  client.model.route(
    ({ text, tools }) => tools.length > 1 && text.includes("Empty the board"),
    async ({ latest, text }) => {
      const [, id] = [...text.matchAll(/# Job (\w+): claimed/g)].at(-1) ?? [];
      if (latest.includes("# Job "))
        return (
          briefs.push(latest) && bash(`echo whole > ${id}.txt && git add -A && git commit -qm ${id} && echo built`)
        );
      if (latest.includes("built")) return ours("job", { action: "done", id });
      if (latest.includes("0 claimed, 0 waiting")) return { text: "All done." };
      if (latest.includes("No job is ready")) await new Promise((wake) => setTimeout(wake, 300));
      return claim;
    },
  );
  await until("the first claim", async () => existsSync(repo.path("../a/schema.txt")));
  const workers = [client.open(flags, { cwd: await worktree("b") }), client.open(flags, { cwd: await worktree("c") })];
  await Promise.all([first, ...workers.map((worker) => worker.send("Empty the board"))]);

  const inherited = briefs.find((brief) => brief.includes("# Job schema"));
  expect(inherited).toContain(`Uncommitted work is in ${repo.path("../a")}, on a: schema.txt`);
  expect(inherited).toContain("The ids must be text");
  expect(repo.read("../a/schema.txt")).toBe("half");
  const ids = jobs.map(({ id }) => id).sort();
  const done = (await repo.json("log", "--limit", "100"))
    .filter(({ kind }) => kind === "done")
    .sort((a, b) => a.seq - b.seq)
    .map(({ id }) => id);
  expect(done.toSorted()).toEqual(ids);
  expect(done.at(-1)).toBe("launch");
  expect((await repo.git("log", "--format=%s", "b", "c", "^main")).split("\n").sort()).toEqual(ids);
});

test("adding, claiming, noting and releasing ask nothing, and finishing asks", async ({ client }) => {
  const steps = [
    { action: "add", id: "a", subject: "A" },
    { action: "claim" },
    { action: "note", id: "a", text: "Hm" },
    { action: "release", id: "a" },
  ];
  const { permission_denials } = await client.ask("Plan it", [
    ...steps.map((step) => ours("job", step)),
    ours("job", { action: "done", id: "a" }),
    ours("done"),
  ]);
  expect(permission_denials.map(({ tool_name, tool_input }) => [tool_name, tool_input.action])).toEqual([
    [`${TOOLS}job`, "done"],
    [`${TOOLS}done`, undefined],
  ]);
});

test("/handover:work-done ends the work, and the next session is told only what was learned", async ({
  repo,
  client,
}) => {
  await repo.save({
    summary: "cart",
    goal: "Ship the cart",
    nextSteps: ["Polish it"],
    learnings: [{ text: "Prices are in cents" }],
  });
  expect((await client.ask("/handover:work-done", [ours("done", { summary: "shipped" })])).permission_denials).toEqual(
    [],
  );
  await client.ask("Hello");
  expect(client.model.turns[0].text).toContain("Prices are in cents");
  expect(client.model.turns[0].text).not.toMatch(/Ship the cart|Polish it/);
});

test("the live board shows a job with its history, and starts a session on it from the local HEAD", async ({
  repo,
  client,
}) => {
  client.putOnPath();
  repo.write(
    join(repo.home, ".claude/agents/mason.md"),
    "---\nname: mason\ndescription: Lays stones\n---\nYou lay stones, one by one.\n",
  );
  await repo.commit("not pushed", { "local.txt": "here" });
  await repo.cli("job", "add", "First in line", "--priority", "high");
  const { id } = await repo.json("job", "add", "Build the wall", "--role", "mason", "--milestone", "Garden");
  client.model.script(ours("job", { action: "claim", id }), { text: "Laying stones.", tokens: 64_000 });
  Terminal.onboard(repo);
  const [board, watcher] = [1, 2].map(() => Terminal.run(repo, process.execPath, [CLI, "board"]));

  await board.shows(/› .*First in line/);
  board.press("j");
  await board.shows(/› .*Build the wall/);
  board.press("\r");
  await board.shows("added: Build the wall");
  board.press("s");
  await board.shows("Laying stones.");

  expect(client.model.turns[0].text).toContain("You lay stones, one by one.");
  expect(client.model.turns[1].latest).toContain(`# Job ${id}: claimed by session "job-${id}"`);
  expect(repo.read(`.claude/worktrees/job-${id}/local.txt`)).toBe("here");
  expect(await watcher.shows(/Build the wall.*64k/)).toMatch(/session "job-\w+" · context .*64k.* · active just now/);
});

test("the agent can't push on its own, even where all is allowed, and pushes once the person agrees", async ({
  repo,
  client,
}) => {
  const remote = await addRemote(repo);
  await repo.cli("job", "add", "Cart");
  await repo.git("switch", "--quiet", "--create", "cart");
  repo.write("cart.js", "cart");
  await repo.save({ summary: "cart", goal: "Ship the cart" });
  repo.configure({ forge: "github" });
  repo.write(join(repo.bin, "gh"), '#!/bin/sh\ntest "$2" = create && echo https://github.test/pull/1\n', 0o755);
  const tries = [
    ours("done", { pr: true }),
    ours("job", { action: "sync" }),
    ours("job", { action: "claim", sync: true }),
    bash("handover sync"),
    bash("handover done --pr"),
  ];

  const { permission_denials } = await client.ask("Go on", tries, allowing("done", "job"));
  expect([permission_denials.length, await remote.git("for-each-ref", "--format=%(refname)")]).toEqual([
    5,
    "refs/heads/main",
  ]);

  const terminal = await Terminal.open(repo);
  client.model.script(ours("done", { pr: true, summary: "Add the cart" }), { text: "It is open." });
  await terminal.type("/handover:work-done --pr");
  await terminal.shows("push the branch and open a pull");
  // The question ignores keys for its first moment.
  await until("the answer", async () => terminal.press("\r") ?? (await terminal.screen()).includes("It is open."));
  expect(client.model.turns.at(-1).latest).toContain("https://github.test/pull/1");
  expect(await remote.git("log", "--format=%s", "cart")).toBe("Add the cart\ninitial");
});
