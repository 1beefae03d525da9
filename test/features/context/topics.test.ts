import { appendFileSync } from "node:fs";
import fc from "fast-check";
import { expect } from "vitest";
import { localName } from "#features/context/topics/local-names.ts";
import { applyNames, MAX_OUTLINE_BYTES, outlineOf } from "#features/context/topics/outline.ts";
import { TopicTracker } from "#features/context/topics/tracker.ts";
import { test } from "../../harness/fixtures.ts";
import { Transcript } from "../../harness/transcript.ts";

function grow(session, by) {
  session.tokens += by;
  return session.answer("ok");
}

const start = (box) => grow(new Transcript(box.project).user("Add an auth cache").answer("ok"), 30_000);

async function track(box, session) {
  const tracker = new TopicTracker(session.store(box));
  await tracker.catchUp();
  return tracker;
}

const sizes = ({ state }) => state.topics.map(({ name, tokens }) => [name, tokens]);

test("a topic's size is the context's growth over its turns, after what was there before", async ({ box }) => {
  const session = grow(grow(start(box).user("yes, go on"), 5000).user("Now write the database migrations"), 12_000);
  expect(sizes(await track(box, session))).toEqual([
    ["setup", 20_000],
    ["auth cache", 35_000],
    ["database migrations", 12_000],
  ]);
});

test("a subagent's record and an API error do not set the size", async ({ box }) => {
  const session = start(box);
  session.tokens = 900_000;
  session.assistant({ type: "text", text: "aside" }, { isSidechain: true });
  session.add({ type: "assistant", isApiErrorMessage: true, message: { content: [], usage: { input_tokens: 0 } } });
  expect((await track(box, session)).state.context.tokens).toBe(50_000);
});

test("a compaction leaves its summary as a segment, whether seen live or found later", async ({ box }) => {
  const session = start(box);
  const live = await track(box, session);
  session.compact("Summary").tokens = 25_000;
  grow(session.user("Fix the invoice export").answer("ok"), 4000);
  const later = await track(box, session);
  await live.catchUp();
  for (const tracker of [live, later])
    expect(sizes(tracker)).toEqual([
      ["summary", 25_000],
      ["invoice export", 4000],
    ]);
});

test("one long turn is split by its tasks, and a file alone starts no topic", async ({ box }) => {
  const session = new Transcript(box.project).user("Do the billing rewrite").answer("ok");
  grow(session, 45_000).edit("src/ledger.ts");
  grow(session, 16_000).todos({ "Port the PDF renderer": "in_progress" });
  const names = sizes(await track(box, grow(session, 9000))).map(([name]) => name);
  expect(names).toEqual(["setup", "billing rewrite", "PDF renderer"]);
});

test("however the context grows and shrinks, at most six topics and the base sum to it", async ({ box }) => {
  const step = fc.record({ tokens: fc.integer({ min: 11, max: 300_000 }), prompt: fc.option(fc.lorem()) });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 200, size: "max" }), async (steps) => {
      const session = new Transcript(box.project);
      for (const { tokens, prompt } of steps) grow(prompt ? session.user(prompt) : session, tokens - session.tokens);
      const { topics } = (await track(box, session)).state;
      expect(topics.reduce((sum, { tokens }) => sum + tokens, 0)).toBe(session.tokens);
      expect(new Set(topics.map(({ slot }) => slot)).size).toBe(topics.length);
    }),
    { numRuns: 40 },
  );
});

test("a topic keeps its colour when it is renamed and when others arrive", async ({ box }) => {
  const session = grow(start(box).user("Write the database migrations"), 9000);
  const tracker = await track(box, session);
  const { slot } = tracker.state.topics[2];
  applyNames(outlineOf(tracker.state.context.segments), '{"topics":[{"name":"schema","ids":["p2"]}]}');
  grow(session.user("Fix the invoice export"), 4000).store(box);
  await tracker.catchUp();
  expect(tracker.state.topics[2]).toMatchObject({ name: "schema", slot });
});

test("a stored tracker goes on from its offset, and waits for a line that is still being written", async ({ box }) => {
  const session = start(box);
  const { state } = await track(box, session);
  const rest = grow(session, 1000).text.slice(state.offset);
  box.write(state.transcript, `${"x".repeat(state.offset - 1)}\n${rest.slice(0, 50)}`);
  const tracker = new TopicTracker(state.transcript, structuredClone(state));
  await tracker.catchUp();
  appendFileSync(state.transcript, rest.slice(50));
  await tracker.catchUp();
  expect(sizes(tracker)).toEqual([
    ["setup", 20_000],
    ["auth cache", 31_000],
  ]);
});

test("the outline is bounded and redacted however long the session is", async ({ box }) => {
  const session = start(box);
  for (let turn = 0; turn < 400; turn++) grow(session.user(`ghp_${"a1".repeat(18)} ${"認証".repeat(500)}`), 500);
  const { text } = outlineOf((await track(box, session)).state.context.segments);
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(MAX_OUTLINE_BYTES);
  expect(text).not.toContain("ghp_");
});

test.for([
  "You've hit your limit · resets 3pm",
  '{"topics":[]}',
  '{"topics":[{"name":"a name of five words","ids":["p1"]}]}',
])("the answer %s names nothing", (answer) => {
  const segment = { id: 1, tokens: 5, files: [], actions: [] };
  expect(() => applyNames(outlineOf([segment]), answer)).toThrow("not valid");
  expect(segment.topic).toBeUndefined();
});

test.for([
  ["Can you please fix the flaky checkout test?", "flaky checkout test"],
  ["look at https://example.com/org/repo/pull/16", "PR #16"],
  ["git-sync usually takes 1.585s", "git-sync"],
  ["check issue 42", "issue #42"],
  ["Update README.md", "update README.md"],
  ["Add a retry for the uploads", "retry for uploads"],
  ["/toolkit:review-pr", "/review-pr"],
  ["Por favor arregla la exportación de facturas", "exportación de facturas"],
  ["Исправь, пожалуйста, экспорт счетов в PDF", "экспорт счетов в PDF"],
  ["请帮我修复登录页面的缓存问题", "修复登录页面的缓存问题"],
  ["Korjaa laskujen vienti", "korjaa laskujen vienti"],
  ["認証キャッシュを追加してください", "認証キャッシュ 追加"],
])("%s is named %s", ([prompt, name]) => {
  expect(localName([{ id: 1, tokens: 5, files: [], actions: [], prompt }], [])).toBe(name);
});

test.for([
  ["Restart the worker when the nightly export times out", "restart worker"],
  ["auth2: don't log the refresh token", "refresh token"],
  ["Task 3: Batch invoice emails", "batch invoice emails"],
  ["Use incremental dependency invalidation", "dependency invalidation"],
  ["Add the tenant id to every query", "add tenant id to query"],
])("the title %s gives its main clause, in whole expressions: %s", ([title, name]) => {
  expect(localName([{ id: 1, tokens: 5, files: [], actions: [], titles: [title] }], [])).toBe(name);
});

test.for([
  'Reword the tagline "ledger keeps nightly invoice totals exact"',
  "Reword the tagline ```nightly invoice totals ledger```",
  "Reword the tagline, name: ledger kind: app about: nightly invoice totals",
])("what is pasted into %s names nothing", (prompt) => {
  expect(localName([{ id: 1, tokens: 5, files: [], actions: [], prompt }], [])).toMatch(/tagline$/);
});

test.for([
  [40_000, 2000, "round totals to cents"],
  [2000, 40_000, "expire stale sessions"],
])("of commits after %i and %i tokens, the one that covers more names the topic", ([first, second, name]) => {
  const segment = (id, tokens, title) => ({ id, tokens, files: [], actions: [], titles: [title] });
  const segments = [segment(1, first, "Round totals to cents"), segment(2, second, "Expire stale sessions")];
  expect(localName(segments, [])).toBe(name);
});

test("a task that only checks the work starts no topic", async ({ box }) => {
  const session = grow(start(box).todos({ "Verify the staging deploy": "in_progress" }), 9000);
  expect(sizes(await track(box, session)).slice(1)).toEqual([["auth cache", 39_000]]);
});

test("a question that is small beside the rest of the context is no topic", async ({ box }) => {
  const session = grow(start(box), 70_000);
  grow(session.user("Which licence header applies?"), 3000);
  grow(session.user("Write the database migrations"), 20_000);
  grow(session.user("Fix the invoice export"), 20_000);
  const names = sizes(await track(box, session)).map(([name]) => name);
  expect(names).toEqual(["setup", "auth cache", "database migrations", "invoice export"]);
});

test("the commit at the end of a long turn names that turn", async ({ box }) => {
  const session = grow(start(box), 50_000).bash('git commit -m "Expire stale sessions"');
  expect(sizes(await track(box, grow(session, 5000))).slice(1)).toEqual([["expire stale sessions", 85_000]]);
});

test("work that goes on after a compaction is named by what the summary says was under way", async ({ box }) => {
  const session = start(box).compact("8. Current Work:\n   I was in the middle of sharding the invoice ledger.");
  session.answer("First a missing semicolon.").answer("ok");
  expect(await lastName(box, session)).toMatch(/invoice ledger$/);
});

const vague = (box) => new Transcript(box.project).user("hm, this is broken again").answer("ok");
const lastName = async (box, session) => sizes(await track(box, grow(session, 9000))).at(-1)[0];

test.for([
  ["a commit's subject", (session) => session.bash('git commit -m "fix(cart): round totals to cents"')],
  [
    "a subject in a here-document",
    (session) => session.bash("git commit -F - <<'EOF'\nRound totals to cents\n\nFloats drift.\nEOF"),
  ],
  ["a plan's heading", (session) => session.tool("ExitPlanMode", { plan: "# Plan: Round totals to cents\n\n1. Look" })],
  ["the session's title", (session) => session.add({ type: "ai-title", aiTitle: "Round totals to cents" })],
  ["a subagent's description", (session) => session.tool("Agent", { description: "Round totals to cents" })],
  ["the agent's own words", (session) => session.answer("Now I'll round totals to cents.")],
])("%s names the work before a vague request or a file does", async ([, act], { box }) => {
  const session = new Transcript(box.project).user("do it").edit("src/cart.ts");
  expect(await lastName(box, act(session))).toBe("round totals to cents");
});

test("a commit that is asked for afterwards names the work before it", async ({ box }) => {
  const session = grow(vague(box), 20_000).user("commit that").bash('git commit -m "Expire stale sessions"');
  expect(sizes(await track(box, grow(session, 2000))).slice(1)).toEqual([["expire stale sessions", 22_000]]);
});

test("the session's title does not name later work, though the client repeats it", async ({ box }) => {
  const session = start(box).user("Fix the invoice export").add({ type: "ai-title", aiTitle: "Speed up slow logins" });
  expect(await lastName(box, session)).toBe("invoice export");
});

test("what the agent keeps coming back to outweighs its routine commands", async ({ box }) => {
  const session = new Transcript(box.project).user("go on");
  for (const description of ["Run tests and lint", "Find the webhook retries", "Run tests", "Check webhook retries"])
    session.tool("Bash", { command: "true", description });
  expect(await lastName(box, session)).toBe("webhook retries");
});

test("a file names a topic only where nothing was said about it", async ({ box }) => {
  expect(await lastName(box, new Transcript(box.project).user("go on").edit("src/cart.ts"))).toBe("src/cart.ts");
});

test("a secret or an escape sequence in a commit or a remark is neither stored nor shown", async ({ box }) => {
  const text = `Rotate \x1b[31mdeploy token ghp_${"a1".repeat(18)}`;
  const { state } = await track(box, grow(vague(box).answer(text).bash(`git commit -m "${text}"`), 9000));
  expect(state.topics.at(-1).name).toBe("rotate deploy token");
  expect(JSON.stringify(state)).not.toMatch(/ghp_|u001b/);
});

test("a name fits the legend in any script", () => {
  const unit = fc.constantFrom(
    "cache",
    "認証",
    "キャッシュ",
    "로그인",
    "экспорт",
    "of",
    "the",
    " ",
    " ",
    ".",
    "/",
    "𠮷",
  );
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 80, size: "max" }), (prompt) => {
      const name = localName([{ id: 1, tokens: 5, files: [], actions: [], prompt }], []) ?? "";
      expect(name.replace(/[\u3000-\ud7ff]/g, "xx").length).toBeLessThanOrEqual(30);
    }),
  );
});

test("segments that were stored with no titles or remarks are named, and go on", async ({ box }) => {
  const session = start(box);
  const { state } = await track(box, session);
  const segments = state.context.segments.map(({ titles, said, ...stored }) => stored);
  grow(session.answer("The auth cache is in."), 1000).store(box);
  const tracker = new TopicTracker(state.transcript, { ...state, context: { ...state.context, segments } });
  await tracker.catchUp();
  expect(sizes(tracker).at(-1)).toEqual(["auth cache", 31_000]);
});

test("`topics` draws any transcript file, with its largest tool results", async ({ box }) => {
  const file = box.write("any.jsonl", grow(start(box).bash("cat big.log", "x".repeat(40_000)), 10_000).text);
  expect(await box.cli("topics", file)).toMatch(
    /60k tokens[\s\S]*auth cache +40k +67%[\s\S]*40k +Bash +cat big.log[\s\S]*no model calls/,
  );
});
