import fc from "fast-check";
import { expect } from "vitest";
import { SessionReader } from "#core/digest/session-reader.ts";
import { renderDigest } from "#core/digest/text.ts";
import { gist } from "#core/prose/gist.ts";
import { test } from "../../harness/fixtures.ts";
import { Transcript } from "../../harness/transcript.ts";

const session = () => new Transcript("/app");
const digestOf = (box, transcript) => new SessionReader(box.write("s.jsonl", transcript.text)).digest();
const textOf = async (box, transcript, request?) => renderDigest(await digestOf(box, transcript), request);

test("findings stand under their request, marked as claims, and announcements give way", async ({ box }) => {
  const transcript = session()
    .user("Why is checkout slow?")
    .answer("Let me look at the code.")
    .tool("Agent", { description: "Profile" }, { text: "Nine tenths of the time go to loadPrices." })
    .answer("It is slow because loadPrices runs once for each row.")
    .user("Then mend it");
  for (let n = 0; n < 200; n++) transcript.answer(`Now let me read the next part of it, number ${n}:`).edit("cart.ts");
  const text = await textOf(box, transcript, { maxChars: 1500 });
  expect(text).toMatch(
    /claimed.*\n- Why is checkout slow\?\n {2}> \(subagent\) Nine tenths.*\n {2}> It is slow because.*\n- Then mend it/,
  );
  expect(text).not.toContain("Let me look");
});

test("a background subagent's report is in the story, and what has not reported is still running", async ({ box }) => {
  const digest = await digestOf(
    box,
    session()
      .user("Review it")
      .tool("Agent", { description: "Review" }, { details: { status: "async_launched", agentId: "a1" } })
      .tool("Bash", { command: "npm run dev" }, { details: { backgroundTaskId: "b1" } })
      .user(
        "<task-notification><task-id>a1</task-id><status>completed</status><result>a &lt; b</result></task-notification>",
      ),
  );
  expect(digest).toMatchObject({ story: [{ by: "subagent", text: "a < b" }], steps: { running: ["npm run dev"] } });
});

test.for([
  [
    "a closing list",
    (t) => t.answer("The cart works.\n\nNext steps:\n- Add tax to total()"),
    "Next steps: Add tax to total()",
  ],
  ["Japanese", (t) => t.answer("カートは完成しました。次は税金の計算を追加します。"), "次は税金の計算を追加します。"],
  ["mid-turn", (t) => t.answer("Nyt lisään veron.").edit("a.ts"), "Nyt lisään veron."],
  ["before a bare go-on", (t) => t.answer("Next I will add tax.").user("continue"), "Next I will add tax."],
  ["finished work", (t) => t.answer("All done, and the tests pass."), undefined],
  ["a newer request", (t) => t.answer("Next I will add tax.").user("Forget tax, rename the cart"), undefined],
])("the next step is as the agent last stated it: %s", async ([, work, next], { box }) => {
  expect((await digestOf(box, work(session().user("Build the cart")))).steps.next).toBe(next);
});

test.for([
  [
    "Two ways:\n(a) Keep Redis as the store for all\n(b) Move the queue to Postgres\nWhich do you want?",
    "b",
    /Postgres.*Which/,
  ],
  ["两种方案都可以。要不要删除旧的缓存表？", "要", /删除旧的缓存表/],
  ["Soll ich die alte Tabelle löschen?", "ja bitte", /Tabelle löschen/],
])("a short reply comes with what it answers: %s", async ([asked, reply, question], { box }) => {
  const text = await textOf(box, session().user("Choose a store").answer(asked).user(reply), { part: "words" });
  expect(text.split(`- ${reply} ← `)[1]).toMatch(question);
});

test("a note on an answer is kept", async ({ box }) => {
  const details = { answers: { "Which?": "Redis" }, annotations: { "Which?": { notes: "but only version 7" } } };
  expect(await textOf(box, session().tool("AskUserQuestion", {}, { details }))).toContain(
    "Redis — but only version 7 ← Which?",
  );
});

test("nothing that a program or another agent sent is the user's", async ({ box }) => {
  const transcript = session().user("<my-card>x</my-card> is broken");
  for (const kind of ["peer", "scheduled-trigger", "plugin", "channel", "auto-continuation"]) {
    transcript
      .add({ type: "queue-operation", operation: "enqueue", content: `from ${kind}` })
      .user(`from ${kind}`, { origin: { kind } })
      .add({ type: "attachment", attachment: { type: "queued_command", prompt: "push it", origin: { kind } } });
  }
  transcript.user('<teammate-message from="a">hi</teammate-message>').user("<any-new-tag>hi</any-new-tag>");
  expect((await digestOf(box, transcript)).userWords).toMatchObject([{ text: "<my-card>x</my-card> is broken" }]);
});

test("a prompt that is only an image is a request", async ({ box }) => {
  const transcript = session()
    .user("Look")
    .answer("Done.")
    .user([{ type: "image", source: {} }]);
  expect((await digestOf(box, transcript)).ending.kind).toBe("unanswered");
});

test.for(["first", "middle", "last"])("a shortened message keeps its point when that stands %s", (place) => {
  const log = Array.from({ length: 40 }, (_, n) => `2026-01-02T10:00:${n} worker[${n}] retry id=${n * 7919}`);
  for (const point of [
    "Never touch the invoices table here.",
    "請求書のテーブルには触らないこと。",
    "Älä koske laskutauluun lainkaan.",
  ]) {
    const rows = log.toSpliced({ first: 0, middle: 20, last: 40 }[place], 0, point);
    expect(gist(rows.join("\n"), 160)).toContain(point);
  }
});

test("a rewind to before the first prompt takes its request, files, tasks, commits and failures back", async ({
  box,
}) => {
  const transcript = session()
    .add({ type: "attachment", attachment: { type: "hook_success" } })
    .user("Port it to mongo")
    .add({ type: "ai-title", aiTitle: "Port to mongo" })
    .todos({ "Index mongo": "pending" })
    .edit("mongo.ts")
    .bash("git commit -m mongo", "[main abc1234] mongo")
    .bash("npm test", "Exit code 1\nmongo failed", true)
    .answer("mongo is next");
  transcript.parent = null;
  transcript.user("Write the README instead").edit("README.md");
  const { userWords, ...rest } = await digestOf(box, transcript);
  expect(JSON.stringify(rest)).not.toContain("mongo");
  expect(await textOf(box, transcript)).not.toContain("mongo");
});

test("commits, branches, pushes and pull requests are listed, less what was amended, with what is left", async ({
  box,
}) => {
  const transcript = session()
    .user("Ship")
    .edit("a.ts")
    .edit("b.ts")
    .bash("git checkout -b tax && git add a.ts && git commit -m 'Add tx'", "[tax 1111111] Add tx")
    .bash("git add a.ts && git commit --amend -m 'Add tax'", "[tax 2222222] Add tax")
    .bash("git push -u origin tax", " * [new branch]      tax -> tax")
    .bash("gh pr create --fill", "https://example.com/o/r/pull/7")
    .bash("git log", "[main 3333333] Not ours");
  expect((await textOf(box, transcript, { part: "git" })).split("\n").slice(4)).toEqual([
    "- New branch tax",
    "- Commit 2222222: Add tax",
    "- Pushed tax",
    "- Pull request https://example.com/o/r/pull/7",
    "- 1 file that it changed and did not commit: b.ts",
  ]);
});

test("files that a command names or the client reports are changed files", async ({ box }) => {
  const transcript = session()
    .bash("sed -i '' 's/a/b/' a.ts src/b.ts && cd src && cat > c.ts <<E\nx\nE")
    .bash("make > /tmp/log 2>&1; rm -rf dist; echo x > /dev/null")
    .bash("touch never.ts", "Exit code 1", true)
    .tool("Bash", { command: "npm run gen" }, { details: { bashEditDiff: { files: [{ filePath: "/app/gen.ts" }] } } });
  expect((await digestOf(box, transcript)).files).toEqual([
    "/app/a.ts",
    "/app/src/b.ts",
    "/app/src/c.ts",
    "/app/gen.ts",
  ]);
});

test("--find gives each passage with its place, in the tool too, and no secret", async ({ repo, mcp }) => {
  const token = `ghp_${"a1".repeat(18)}`;
  const transcript = new Transcript(repo.project)
    .user("Mend the Retry  loop")
    .tool("Read", { file_path: "a.ts" }, { text: `${"x ".repeat(5000)}// retry loop, with ${token}` })
    .answer("Unrelated.");
  const text = await repo.cli("digest", transcript.store(repo), "--find", "retry loop");
  expect(text).toMatch(
    /\[line 1, .*\] user: Mend the Retry loop[\s\S]*\[line 3, .*\] output of Read a.ts: ….*with \[REDACTED\]$/,
  );
  expect(await mcp.call("digest", { find: "retry loop" })).toBe(text);
  expect(await repo.cli("digest", transcript.id, "--find", "(")).toContain("does not mention");
});

test("a digest never passes its budget", async ({ box }) => {
  const transcript = session();
  for (let n = 0; n < 60; n++)
    transcript
      .user(`Request ${n}. ${"詳細 detail. ".repeat(n)}`)
      .answer(`It fails because of cause_${n}. 😀`.repeat(9))
      .edit(`f${n}.ts`);
  const digest = await digestOf(box, transcript);
  fc.assert(
    fc.property(fc.nat(14_000), (maxChars) => {
      expect(renderDigest(digest, { maxChars }).length).toBeLessThanOrEqual(maxChars);
    }),
    { numRuns: 40 },
  );
  expect(renderDigest(digest, { maxChars: 3000 })).toMatch(/Request 0\.[\s\S]*Request 59\.[\s\S]*cause_59/);
});
