import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../harness/fixtures.ts";
import { drawLine } from "../harness/statusline.ts";
import { Transcript } from "../harness/transcript.ts";

const start = (box, source = "startup", more = {}) =>
  box.hook({ hook_event_name: "SessionStart", session_id: "new", source, ...more });

test("the third failure in a row is pointed out once, also behind a pipe, and a pass starts the count again", async ({
  mcp,
}) => {
  const runs = [
    ["npm test", "Exit code 1"],
    ["npm test", "Exit code 1"],
    ["npm test", "ok"],
    ["npm test", "Exit code 1"],
    ["ls", "a"],
    ["npm test | tail", "Tests  2 failed"],
    ["npm test", "Exit code 1"],
    ["npm test", "Exit code 1"],
  ];
  const told = [];
  for (const [command, tool_response] of runs) {
    told.push(
      (await mcp.hook("PostToolBatch", { tool_calls: [{ tool_name: "Bash", tool_input: { command }, tool_response }] }))
        .context,
    );
  }
  expect(told.flatMap((text, index) => (text ? index : []))).toEqual([6]);
});

function filling(repo, mcp) {
  const session = new Transcript(repo.project).user("Work");
  return (tokens, event = "PostToolBatch", more = {}) => {
    session.tokens = tokens;
    return mcp.hook(event, {
      transcript_path: session.answer("ok").store(repo),
      context_window: { context_window_size: 1e6 },
      ...more,
    });
  };
}

test("agent and user are each warned once at 75% and once at 90% of the capped window, and again after a compaction", async ({
  repo,
  mcp,
}) => {
  const at = filling(repo, mcp);
  expect(await at(299_000)).toEqual({});
  expect(await at(300_000, "PostToolBatch", { agent_id: "sub" })).toEqual({});
  expect(await at(300_000)).toEqual({
    notice: expect.stringContaining("75%"),
    context: expect.stringContaining("75%"),
  });
  expect(await at(340_000)).toEqual({});
  expect(await at(364_000, "Stop")).toEqual({ notice: expect.stringContaining("91%") });
  expect(await at(364_000, "UserPromptSubmit")).toEqual({ context: expect.stringContaining("91%") });
  await start(repo, "compact", { session_id: "s1" });
  expect((await at(310_000)).notice).toContain("78%");
});

test("a fresh percentage from the statusline goes before the transcript's tokens", async ({ repo, mcp }) => {
  repo.configure({ contextWarningPercent: 50 });
  await drawLine(repo, { percentage: 55 });
  expect((await filling(repo, mcp)(20_000)).notice).toContain("55%");
});

test.for([
  ["was cut off", (session) => session.edit("cart.js"), "cut off in mid-turn"],
  [
    "left a task open",
    (session) => session.todos({ "Write total()": "pending" }).answer("Pausing."),
    "Open tasks\n- Write total()",
  ],
])("a session that %s is offered to the next", async ([, work, told], { repo }) => {
  work(new Transcript(repo.project).user("Build the cart")).store(repo);
  const { context, notice } = await start(repo);
  for (const fact of ["Build the cart", told, "/takeover"]) expect(context).toContain(fact);
  expect(notice).toContain("/takeover");
});

test("an idle, a live or a recovered session is not offered", async ({ repo }) => {
  new Transcript(repo.project, { minutesAgo: 90 }).user("Explain").answer("Done.").store(repo);
  expect(await start(repo)).toEqual({});

  const cut = new Transcript(repo.project).user("Build the cart").edit("cart.js");
  cut.store(repo);
  const entry = repo.write(
    join(repo.home, ".claude/sessions/1.json"),
    JSON.stringify({ pid: process.pid, sessionId: cut.id }),
  );
  expect(await start(repo)).toEqual({});

  repo.write(entry, "{}");
  await repo.cli("takeover");
  expect((await start(repo)).context).not.toMatch(/was not handed over|recovered work/);
});

test("the fifth compaction gives back as much as the first", async ({ repo }) => {
  await repo.save({ summary: "one", instructions: [{ text: "Use pnpm" }] });
  const session = new Transcript(repo.project)
    .user("Never rename the API")
    .todos({ "Port it": "pending" })
    .edit("a.js")
    .bash("npm test", "Exit code 1", true);
  const recaps = [];
  for (let round = 0; round < 5; round++)
    recaps.push((await start(repo, "compact", { transcript_path: session.compact("Little").store(repo) })).context);
  for (const fact of ["Use pnpm", "Never rename the API", "Port it", "a.js", "npm test"])
    expect(recaps[0]).toContain(fact);
  expect(recaps[4]).toBe(recaps[0]);
});

test("each of these can be turned off", async ({ repo, mcp }) => {
  repo.configure({
    offerTakeover: false,
    afterCompaction: false,
    contextWarnings: false,
    noteSuppressions: false,
    repeatedFailures: false,
  });
  const transcript_path = new Transcript(repo.project).user("Build").edit("cart.js").store(repo);
  const edit = { tool_name: "Write", tool_input: { file_path: repo.path("a.py"), content: "x  # noqa" } };
  const failure = { tool_name: "Bash", tool_input: { command: "make" }, tool_response: "Exit code 2" };
  const answers = [
    await start(repo),
    await start(repo, "compact", { transcript_path }),
    await filling(repo, mcp)(390_000),
    await mcp.hook("PostToolUse", edit),
    await mcp.hook("PostToolBatch", { tool_calls: [failure, failure, failure] }),
  ];
  expect(answers).toEqual([{}, {}, {}, {}, {}]);
});
