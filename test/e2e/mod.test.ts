import { join } from "node:path";
import { expect } from "vitest";
import { API_KEY, FREE_HAND } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { answerForks, isFork, removeMod } from "../harness/mod.ts";
import { bash, ours, write } from "../harness/model.ts";
import { CLI, until } from "../harness/sandbox.ts";
import { Terminal } from "../harness/terminal.ts";

const settingsOf = (box) => join(box.home, ".claude/settings.json");
const linesOn = async (terminal) => (await terminal.screen()).match(/% used|no usage yet/g) ?? [];
const diagnosis = async (box, wanted) =>
  JSON.parse((await box.handover(["doctor", "--json"])).stdout).checks.find(({ name }) => name === wanted).detail;

test("/fresh hands over, clears, and starts on the first next step", async ({ repo, client }) => {
  answerForks(client);
  client.model.script(write(repo.path("a.js"), "a"), { text: "Wrote the zebra." }, { text: "On it." });
  const terminal = await Terminal.open(repo, FREE_HAND);
  await terminal.type("Build the shop");
  await terminal.shows("Wrote the zebra.");

  await terminal.type("/fresh the invoices");
  await terminal.shows("On it.");

  expect(client.model.requests.find(isFork).latest).toContain("focus for what comes next: the invoices");
  const { text } = client.model.turns.at(-1);
  expect(text).toContain("The first next step: step 1");
  expect(text).toMatch(/# Handover: generation 1[\s\S]*learning 1/);
  expect(text).not.toMatch(/zebra|recovered work/);
  expect(await repo.git("log", "-1", "--format=%s", "--name-only")).toMatch(/part 1[\s\S]*a\.js/);
});

test("if the save fails, /fresh clears nothing", async ({ repo, client }) => {
  client.model.route(isFork, { text: "No." });
  client.model.script({ text: "Wrote the zebra." }, { text: "Still here." });
  const terminal = await Terminal.open(repo);
  await terminal.type("Build the shop");
  await terminal.shows("Wrote the zebra.");

  await terminal.type("/fresh");
  await terminal.shows("Nothing was cleared");
  await terminal.type("Are you there");
  await terminal.shows("Still here.");

  expect(client.model.turns.at(-1).text).toContain("zebra");
});

test("with no statusLine setting the mod draws the line, on the true window, and the session's model names it", async ({
  repo,
  client,
}) => {
  repo.write(settingsOf(repo), "{}");
  client.putOnPath();
  const isNaming = ({ system }) => system.includes("You label a coding session");
  client.model.route(isNaming, { text: '{"topics":[{"name":"token refresh","ids":["p1"]}]}' });
  client.model.script({ ...bash("echo hi"), tokens: 20_000 }, { text: "Added.", tokens: 160_000 });
  const terminal = await Terminal.open(repo, [...FREE_HAND, "--autocompact", "200k"], 100);
  await terminal.shows("no usage yet");

  await terminal.type("Add an auth cache");

  expect(await terminal.shows("● token refresh")).toMatch(/Opus.* 80\.0% used \(160k\) [▒░]{20} .*│ \/fresh$/);
  expect(await linesOn(terminal)).toHaveLength(1);
  expect(client.model.requests.filter(isNaming)).toMatchObject([{ credential: API_KEY }]);
  expect(await diagnosis(repo, "statusline")).toBe("the mod draws it");
});

test("the mod's line counts against the window that the first reply settles, and fills its room", async ({
  repo,
  client,
}) => {
  repo.write(settingsOf(repo), "{}");
  client.model.script({ text: "Hello.", tokens: 40_000 });
  const terminal = await Terminal.open(repo, [], 41);
  await terminal.type("Hi");
  expect(await terminal.shows("used (40k)")).toMatch(/^ +10\.0% used \(40k\) [▒░]{20}$/);
});

test.for([
  ["our command is set", () => undefined, 1],
  [
    "the user has a statusline",
    (box) => box.write(settingsOf(box), '{"statusLine": {"type": "command", "command": "echo mine"}}'),
    0,
  ],
  ["the line is off", (box) => box.cli("install", "--statusline", "off"), 0],
  ["an update found the line absent", (box) => box.write(settingsOf(box), "{}") && box.cli("install"), 0],
])("where %s, the mod draws nothing", async ([, prepare, lines], { repo, client }) => {
  await prepare(repo);
  client.model.script({ text: "Hello.", tokens: 40_000 }, { text: "Hello again." });
  const terminal = await Terminal.open(repo);
  await terminal.type("Hi");
  await until("the mod to report", async () => (await diagnosis(repo, "mod")).startsWith("ran"));
  await terminal.type("Once more");
  await terminal.shows("Hello again.");

  expect(await linesOn(terminal)).toHaveLength(lines);
});

test("once the mod has run, install leaves the line to it, and its loss is told", async ({ repo, client }) => {
  expect(await diagnosis(repo, "mod")).toMatch(/^not seen to run/);
  await client.ask("Hi");
  await repo.cli("install", "--statusline", "off");

  expect((await repo.json("install", "--statusline", "replace")).statusline).toBe("mod");
  expect((await repo.json("install")).statusline).toBe("mod");
  expect(repo.exists(settingsOf(repo))).toBe(false);

  removeMod(repo);
  const conversation = client.open();
  await conversation.say("Hi");
  await conversation.close();
  expect(conversation.output).toContain("mod no longer runs");
  expect(await diagnosis(repo, "mod")).toMatch(/^did not run/);
  expect((await repo.json("install")).statusline).toBe("set");
});

test.for([
  ["1m", 310_000, undefined],
  ["1m", 760_000, 76],
  ["100k", 62_000, 62],
])("in a window of %s, %i tokens give a warning of %s%%", async ([window, tokens, percentage], { client }) => {
  const conversation = client.open(["--autocompact", window]);
  await conversation.say("Work", { text: "Worked.", tokens });
  await new Promise((written) => setTimeout(written, 500)); // The client writes its transcript in batches.
  await conversation.say("More");

  const warning = /context is (\d+)% full.*suggest \/fresh/.exec(client.model.turns.at(-1).text);
  expect(warning ? Number(warning[1]) : undefined).toBe(percentage);
});

test("calls that only read need no approval, and all else still does", async ({ repo, client }) => {
  const reading = [ours("facts"), ours("brief"), ours("sessions"), ours("digest"), ours("recall", { query: "x" })];
  const others = [
    ours("save", { summary: "x" }),
    ours("setup", { statusline: "off" }),
    ours("digest", { session: "../other.jsonl" }),
    ...["note", "approve", "abort"].map((action) => ours("review", { action, text: "plan" })),
    write(repo.path("a.js"), "a"),
  ];

  const { permission_denials } = await client.ask("Look around", [...reading, ...others]);

  expect(permission_denials.map(({ tool_name }) => tool_name)).toEqual(others.map(({ tool }) => tool));
  expect(client.model.turns[0].text).not.toContain("handover__mod");
});

test("the user's ask and deny rules win", async ({ repo, client }) => {
  const [asked, denied] = [ours("facts"), ours("recall", { query: "x" })];
  repo.write(settingsOf(repo), JSON.stringify({ permissions: { ask: [asked.tool], deny: [denied.tool] } }));

  const { permission_denials } = await client.ask("Look around", [asked, denied]);

  expect(permission_denials.map(({ tool_name }) => tool_name)).toContain(asked.tool);
  expect(client.model.turns.at(-1).text).not.toMatch(/no document yet|Nothing was found/);
});

test("at a limit the person is told how to go on in another agent, and `continue` brings the work back", async ({
  repo,
  client,
}) => {
  repo.write(join(repo.bin, "codex"), "", 0o755);
  const terminal = await Terminal.open(repo, ["--allowedTools", "Write"]);
  client.model.script(write(repo.path("cart.js"), "cart"), {
    error: { status: 429, type: "rate_limit_error", message: "usage limit" },
  });
  await terminal.type("Build the cart");
  await terminal.shows("continue --in codex");

  client.putOnPath();
  client.model.script({ text: "I go on." });
  await Terminal.run(repo, process.execPath, [CLI, "continue", "--in", "claude"]).shows("I go on.");
  expect(client.model.turns[0].text.match(/recovered work[\s\S]*?Build the cart/g)).toHaveLength(1);
});
