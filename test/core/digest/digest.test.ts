import { join } from "node:path";
import { expect } from "vitest";
import { SessionReader } from "#core/digest/session-reader.ts";
import { renderDigest } from "#core/digest/text.ts";
import { test } from "../../harness/fixtures.ts";
import { Transcript } from "../../harness/transcript.ts";

const session = (options?) => new Transcript("/app", options);
const digestOf = (box, text) => new SessionReader(box.write("s.jsonl", text.text ?? text)).digest();
const said = ({ userWords }) => userWords.map(({ source, text }) => `${source}: ${text}`);
const REJECTED = "The user doesn't want to proceed with this tool use. To tell you how to proceed, the user said:\n";

test("the user's words are found wherever the client put them, and nothing else is", async ({ box }) => {
  const transcript = session()
    .user([
      { type: "text", text: "<ide_selection>a.ts</ide_selection>" },
      { type: "text", text: "<b> is broken" },
    ])
    .user("skill body", { isMeta: true })
    .user("<task-notification>done</task-notification>")
    .user("<command-name>/clear</command-name><command-args></command-args>")
    .user(
      "<command-message>x</command-message><command-name>/review</command-name><command-args>the API</command-args>",
    )
    .user("<local-command-stdout>ok</local-command-stdout>")
    .add({ type: "queue-operation", operation: "enqueue", content: "and the docs" })
    .add({ type: "queue-operation", operation: "enqueue", content: "never sent" })
    .add({ type: "attachment", attachment: { type: "queued_command", commandMode: "prompt", prompt: "and the docs" } })
    .tool("Bash", { command: "rm x" }, { error: true, text: `${REJECTED}keep x` })
    .tool("AskUserQuestion", {}, { details: { answers: { "Which?": "Redis" } } })
    .user("subagent prompt", { isSidechain: true })
    .add({ type: "api-request", message: { role: "user", content: "not conversation" } });
  const digest = await digestOf(box, transcript);
  expect(said(digest)).toEqual([
    "prompt: <b> is broken",
    "command: /review the API",
    "queued: never sent",
    "mid-turn: and the docs",
    "correction: keep x",
    "answer: Redis",
  ]);
  expect(digest.failing).toEqual([]);
});

test("words on a rewound branch are marked in the data, and are not in the text", async ({ box }) => {
  const transcript = session().user("start").answer("ok");
  const fork = transcript.parent;
  transcript.user("use mongo").answer("ok").user("add an index").answer("ok").parent = fork;
  const digest = await digestOf(box, transcript.user("use postgres"));
  expect(digest.userWords.map(({ rewound }) => Boolean(rewound))).toEqual([false, true, true, false]);
  expect(renderDigest(digest)).not.toContain("mongo");
  expect(renderDigest(digest, { part: "words" })).toContain("- (rewound) use mongo");
});

test("the whole file counts across compactions, and repeated records count once", async ({ box }) => {
  const transcript = session()
    .user("first")
    .edit("a.ts")
    .compact("summary one")
    .user("second")
    .edit("b.ts")
    .compact("summary two");
  const digest = await digestOf(box, transcript.text + transcript.text);
  expect(digest).toMatchObject({ files: ["/app/a.ts", "/app/b.ts"], summary: "summary two", compactions: 2 });
  expect(said(digest)).toEqual(["prompt: first", "prompt: second"]);
});

test("only an edit that succeeded changes a file, even when its result comes first", async ({ box }) => {
  const transcript = session().tool("Edit", { file_path: "/app/failed.ts" }, { error: true }).edit("ok.ts");
  transcript.records.reverse();
  transcript.assistant({ type: "tool_use", id: "unanswered", name: "Write", input: { file_path: "/app/never.ts" } });
  expect((await digestOf(box, transcript)).files).toEqual(["/app/ok.ts"]);
});

test("subagents' files count in each of their three places", async ({ box }) => {
  const main = session({ id: "s" }).user("go");
  const agent = (id, file) => session({ id, isSidechain: true }).user("task").edit(file).text;
  box.write("s/subagents/agent-1.jsonl", agent("s", "folder.ts"));
  box.write("agent-2.jsonl", agent("s", "beside.ts"));
  box.write("agent-3.jsonl", agent("other", "foreign.ts"));
  const digest = await digestOf(box, main.text + agent("s", "inline.ts"));
  expect(digest.files.toSorted()).toEqual(["/app/beside.ts", "/app/folder.ts", "/app/inline.ts"]);
  expect(said(digest)).toEqual(["prompt: go"]);
});

test("tasks follow TodoWrite, TaskCreate and TaskUpdate", async ({ box }) => {
  const transcript = session().todos({ old: "pending" }).todos({ a: "completed", b: "in_progress" });
  for (const id of ["1", "2", "3"])
    transcript.tool("TaskCreate", { subject: `task ${id}` }, { text: `Task #${id} created successfully` });
  transcript
    .tool("TaskUpdate", { taskId: "1", status: "completed" }, { details: { success: false } })
    .tool("TaskUpdate", { taskId: "2", status: "completed" })
    .tool("TaskUpdate", { taskId: "3", status: "deleted" });
  expect((await digestOf(box, transcript)).openTasks.map(({ subject }) => subject)).toEqual(["b", "task 1"]);
});

test("the client's task files have the last word", async ({ box }) => {
  const transcript = session().tool("TaskCreate", { subject: "a" }, { details: { task: { id: "1" } } });
  box.write(join(box.home, ".claude/tasks", transcript.id, "1.json"), '{"id":"1","subject":"a","status":"completed"}');
  box.write(join(box.home, ".claude/tasks", transcript.id, "2.json"), '{"id":"2","subject":"b","status":"pending"}');
  expect((await box.json("digest", transcript.store(box))).openTasks).toEqual([{ subject: "b", status: "pending" }]);
});

test("a command is failing if its last run failed, also behind a pipe", async ({ box }) => {
  const transcript = session()
    .bash("make 2>&1 | tail -5", "Exit code 2\nerror: no rule", true)
    .bash("make | tail -20", "built")
    .bash("go test ./... | tail", "--- FAIL: TestCart")
    .bash("pytest | tail -1", "=== 2 failed, 3 passed in 1s ===")
    .bash("cargo test | tail -1", "test result: ok. 3 passed; 0 failed;")
    .bash("cat ci.log | grep FAIL", "FAIL old")
    .bash("deploy", "This command requires approval", true)
    .bash("tsc", "Exit code 1", true)
    .bash("tsc", "Exit code 1\na.ts: error TS2304", true);
  expect((await digestOf(box, transcript)).failing).toMatchObject([
    { command: "go test ./... | tail", hidden: true },
    { command: "pytest | tail -1", hidden: true },
    { command: "tsc", times: 2, output: "a.ts: error TS2304" },
  ]);
});

test("only an approved plan is the plan", async ({ box }) => {
  const transcript = session()
    .tool("ExitPlanMode", {}, { details: { plan: "yes" } })
    .tool("ExitPlanMode", { plan: "no" }, { error: true });
  expect((await digestOf(box, transcript)).plan).toBe("yes");
});

test.for([
  ["answered", (t) => t.answer("done").user("<command-name>/exit</command-name>")],
  ["unanswered", (t) => t],
  ["cut-off", (t) => t.edit("a.ts")],
  ["interrupted", (t) => t.answer("so").user("[Request interrupted by user]")],
  ["limit", (t) => t.assistant({ type: "text", text: "Try later" }, { isApiErrorMessage: true, error: "rate_limit" })],
  ["error", (t) => t.assistant({ type: "text", text: "API Error: 500" }, { isApiErrorMessage: true })],
])("a session can end as %s", async ([kind, finish], { box }) => {
  expect((await digestOf(box, finish(session().user("go")))).ending.kind).toBe(kind);
});

test("torn, glued, unknown and oversized lines never stop it", async ({ box }) => {
  const [a, b, c, d] = session().user("a").user("b").user("c").user("d").text.split("\n");
  const rows = [
    `\ufeff${a}\r`,
    "not json",
    "[]",
    `${b}{"type":"summary"}`,
    `${a.slice(0, 50)}${c}`,
    "x".repeat(17 * 2 ** 20),
    d,
    a.slice(0, 70),
  ];
  const digest = await digestOf(box, rows.join("\n"));
  expect(said(digest)).toEqual(["prompt: a", "prompt: b", "prompt: c", "prompt: d"]);
  expect(digest.skippedLines).toBe(4);
});

test("a second read takes up a line that was still being written", async ({ box }) => {
  const { text } = session()
    .user("a")
    .user("x".repeat(3 * 2 ** 20))
    .user("c");
  const reader = new SessionReader(box.write("s.jsonl", text.slice(0, -40)));
  expect((await reader.digest()).userWords).toHaveLength(2);
  box.write("s.jsonl", text);
  expect(await reader.digest()).toMatchObject({ userWords: { length: 3 }, skippedLines: 0 });
});

test("secrets are redacted in words, tasks and commands", async ({ box }) => {
  const token = `ghp_${"a1".repeat(18)}`;
  const digest = await digestOf(
    box,
    session()
      .user(`use ${token}`)
      .todos({ [token]: "pending" })
      .bash(`push ${token}`, "Exit code 1", true),
  );
  expect(JSON.stringify(digest)).not.toContain("ghp_");
});

test("under a tight budget every message and file is still named", async ({ box }) => {
  const transcript = session();
  for (let n = 0; n < 30; n++)
    transcript.user(`request ${n} ${"detail ".repeat(100)}`).edit(`some/deep/folder/of/the/app/file${n}.ts`);
  const text = await box.cli(
    "digest",
    box.write("s.jsonl", transcript.answer("z".repeat(5000)).text),
    "--max-chars",
    "2600",
  );
  expect(text.length).toBeLessThan(2600);
  expect([text.match(/^- request \d+/gm).length, text.match(/^- \S*file\d+\.ts/gm).length]).toEqual([30, 30]);
  expect(text).toContain("Cut to fit");
});
