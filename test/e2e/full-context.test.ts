import { expect } from "vitest";
import { FREE_HAND } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { answerForks, isFork, removeMod } from "../harness/mod.ts";
import { bash, ours, write } from "../harness/model.ts";
import { Terminal } from "../harness/terminal.ts";

const SHIFT_TAB = "\x1b[Z";
const [LOW, FULL] = [20_000, 390_000];
const isSummary = ({ latest }) => latest.includes("CRITICAL: Respond with TEXT ONLY");
const notices = (conversation) =>
  conversation.output.match(/(?<="ui_log","plugin":"handover","text":").*?(?=","uuid)/g);

/** The client stops a turn whose context keeps filling within three replies. */
const stretch = (repo, name) => [
  { ...write(repo.path(name), name), tokens: LOW },
  ...[1, 2, 3].map((step) => bash(`echo ${step}`)),
  { ...bash(`echo last of ${name}`), tokens: FULL },
];

test("three handovers in one turn commit the work, and keep the first words and every learning", async ({
  repo,
  client,
}) => {
  repo.configure({ atFullContext: "handover" });
  answerForks(client);
  const conversation = client.open(FREE_HAND);
  const steps = ["a.js", "b.js", "c.js"].flatMap((name) => stretch(repo, name));

  const { result } = await conversation.say("Build the shop, and keep it blue", ...steps, {
    text: "Built.",
    tokens: LOW,
  });

  expect(result).toBe("Built.");
  expect(await repo.git("log", "--format=%s", "--name-only")).toMatch(
    /part 3[\s\S]*c\.js[\s\S]*part 2[\s\S]*b\.js[\s\S]*part 1[\s\S]*a\.js/,
  );
  expect(await repo.git("status", "--short")).toBe("");
  const { text } = client.model.turns.at(-1);
  expect(text.match(/Build the shop, and keep it blue$/gm)).toHaveLength(2); // The title, and the words.
  expect(text).toMatch(/learning 1[\s\S]*learning 2[\s\S]*learning 3[\s\S]*\[tool result\] last of c\.js/);
  expect(text.match(/<handover-context>|facts from before the compaction|time to hand over/g)).toHaveLength(1);
  expect(notices(conversation)).toEqual(
    [1, 2, 3].map((n) => expect.stringMatching(`^Saved generation ${n}.*Committed 2 files`)),
  );
  expect(client.model.requests.filter(isSummary)).toEqual([]);
  expect(client.model.requests.find(isFork).latest).toMatch(
    /last of a\.js[\s\S]*Changed in this session\n- a\.js[\s\S]*`deadEnds`: what you tried/,
  );
});

test("a prompt that finds the context full is answered, and counts once", async ({ repo, client }) => {
  repo.configure({ atFullContext: "handover" });
  answerForks(client);
  const conversation = client.open();
  await conversation.say("Plan the shop", ours("brief"), { text: "Planned.", tokens: FULL });

  await conversation.say("Now make it red", { text: "Red.", tokens: LOW });
  await conversation.close();

  expect(client.model.turns.at(-1).text).toMatch(/<\/handover-context>\s+Now make it red/);
  const [{ id }] = await repo.json("sessions");
  expect((await repo.json("digest", id)).userWords.map(({ text }) => text)).toEqual([
    "Plan the shop",
    "Now make it red",
  ]);
});

test("in plan mode a full context is compacted, and nothing is saved or committed", async ({ repo, client }) => {
  repo.configure({ atFullContext: "handover" });
  answerForks(client);
  const conversation = client.open(["--permission-mode", "plan"]);
  await conversation.say("Plan the shop", ours("brief"), { text: "Planning.", tokens: FULL });

  await conversation.say("Go on", { text: "A summary.", tokens: LOW }, { text: "Planned.", tokens: LOW });

  expect(notices(conversation)).toEqual([expect.stringContaining("compacts instead. In plan mode")]);
  expect([client.model.requests.filter(isFork), repo.exists(".claude/handover.md")]).toEqual([[], false]);
});

test("plan mode counts from the moment that the user switches to it", async ({ repo, client }) => {
  repo.configure({ atFullContext: "handover" });
  answerForks(client);
  client.model.script({ text: "Built the zebra." }, { text: "A summary." });
  const terminal = await Terminal.open(repo, ["--permission-mode", "acceptEdits"]);
  await terminal.type("Build the shop");
  await terminal.shows("Built the zebra.");
  terminal.press(SHIFT_TAB);
  await terminal.shows("plan mode on");

  await terminal.type("/compact the invoices");
  await terminal.shows("In plan mode");

  expect(repo.exists(".claude/handover.md")).toBe(false);
});

test("what follows /compact is the focus", async ({ repo, client }) => {
  repo.configure({ atFullContext: "handover" });
  answerForks(client);
  const conversation = client.open(FREE_HAND);
  await conversation.say("Build the shop", write(repo.path("a.js"), "a"));

  await conversation.say("/compact the invoices");

  expect(client.model.requests.find(isFork).text).toMatch(
    /Build the shop[\s\S]*focus for what comes next: the invoices/,
  );
  expect(await repo.git("log", "-1", "--format=%s")).toContain("part 1");
});

test("a resumed session that has had no prompt yet is compacted, and is told why", async ({ repo, client }) => {
  repo.configure({ atFullContext: "handover" });
  await client.ask("Build the shop", [write(repo.path("a.js"), "a")], FREE_HAND);
  const conversation = client.open(["--continue"]);

  await conversation.say("/compact");

  expect(notices(conversation)).toEqual([expect.stringContaining("only after a prompt")]);
  expect(client.model.requests.filter(isSummary)).not.toEqual([]);
});

test.for([
  ["a bad answer", { text: "I would rather not." }, /not valid JSON/],
  ["a refused save", { text: '{"summary": "x", "nextSteps": 7}' }, /nextSteps: expected array/],
  ["an API error", { error: { status: 400, type: "invalid_request_error", message: "no" } }, /api-error/],
  ["a time-out", { hang: true }, /no answer in 2 s/],
])("after %s the client compacts, says so, and nothing is lost", async ([, reply, cause], { repo, client }) => {
  repo.configure({ atFullContext: "handover", handoverTimeoutSeconds: 2 });
  client.model.route(isFork, reply);
  client.model.route(isSummary, { text: "The client's summary.", tokens: LOW });
  const conversation = client.open(FREE_HAND);

  const { result } = await conversation.say("Build the shop", ...stretch(repo, "a.js"), {
    text: "Built.",
    tokens: LOW,
  });

  expect(result).toBe("Built.");
  expect(notices(conversation)).toEqual([expect.stringMatching(/^No handover, so Claude Code compacts instead/)]);
  expect(notices(conversation)[0]).toMatch(cause);
  expect(client.model.turns.at(-1).text).toMatch(
    /The client's summary[\s\S]*facts from before the compaction[\s\S]*Build the shop/,
  );
  expect(await repo.git("status", "--short")).toBe("?? a.js");
});

test.for([
  ["by default", () => undefined, {}],
  ["without the mod", removeMod, { atFullContext: "handover" }],
])("%s a full context is compacted, and nothing is committed", async ([, prepare, settings], { repo, client }) => {
  prepare(repo);
  repo.configure(settings);
  client.model.route(isSummary, { text: "The client's summary.", tokens: LOW });
  const conversation = client.open(FREE_HAND);

  await conversation.say("Build the shop", ...stretch(repo, "a.js"), { text: "Built.", tokens: LOW });

  expect([client.model.requests.filter(isFork), notices(conversation)]).toEqual([[], null]);
  expect(client.model.turns.at(-1).text).toContain("facts from before the compaction");
  expect(await repo.git("status", "--short")).toBe("?? a.js");
});

test("a subagent's full context is left to the client", async ({ repo, client }) => {
  repo.configure({ atFullContext: "handover" });
  client.model.route(isSummary, { text: "The client's summary.", tokens: LOW });
  const start = { tool: "Agent", input: { description: "Build", prompt: "Build it", run_in_background: false } };
  const steps = stretch(repo, "a.js").map((step) => (step.tokens === FULL ? { ...step, tokens: 990_000 } : step));

  await client.ask("Delegate", [start, ...steps, { text: "Built.", tokens: LOW }], FREE_HAND);

  expect(client.model.requests.filter(isSummary)).not.toEqual([]);
  expect(client.model.requests.filter(isFork)).toEqual([]);
});
