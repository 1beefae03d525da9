import { mkdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { isRunning } from "#core/platform/processes.ts";
import { DEFAULT_SETTINGS } from "#core/project/settings-schema.ts";
import { afterFailure, isNamingDue, NO_BACKOFF } from "#features/context/daemon/schedule.ts";
import { test } from "../../harness/fixtures.ts";
import { CLI, until } from "../../harness/sandbox.ts";
import { drawLine, LINE, payload } from "../../harness/statusline.ts";
import { Transcript } from "../../harness/transcript.ts";

const state = (box, name) => join(box.home, ".claude/handover/statusline", name);
const shows = (box, usage, text) => until(text, async () => (await drawLine(box, usage)).includes(text));
const status = (box) => box.json("daemon", "status");
const started = (box) => until("the daemon", async () => (await status(box)).pid);

function sessionAbout(box, prompt) {
  const session = new Transcript(box.project).user(prompt).answer("ok");
  session.tokens = 50_000;
  return { session: session.id, transcript: session.answer("ok").store(box), tokens: 50_000, percentage: 25 };
}

/** A `claude` that notes its process id, and then does as `body` says. */
function fakeClaude(box, body) {
  box.write(join(box.bin, "claude"), `#!/bin/sh\necho $$ >> '${box.path("calls")}'\n${body}\n`, 0o755);
  return () => (box.exists("calls") ? box.read("calls").trim().split("\n").map(Number) : []);
}

const answering = (result) => `cat <<'END'\n${JSON.stringify(result)}\nEND`;

test.for(["", "not json", "[]", '{"context_window":7,"model":null}'])(
  "the input %j still gives a line",
  async (input, { box }) => {
    expect(await box.handover(["statusline"], { input })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("no usage yet"),
      stderr: "",
    });
  },
);

test("a line is printed when the state folder cannot be written", async ({ box }) => {
  expect(await drawLine(box, {}, { HANDOVER_HOME: box.write("a-file", "") })).toContain("82.0% used");
});

test("a redraw with news leaves a heartbeat at once, and one without only after a while", async ({ box }) => {
  const heartbeat = async (percentage) => {
    await drawLine(box, { percentage });
    return JSON.parse(box.read(join(box.home, ".claude/handover/statusline/inbox/s1.json")));
  };
  await heartbeat(10);
  const { at, percentage } = await heartbeat(20);
  expect(percentage).toBe(20);
  const later = await until("the next heartbeat", async () => (await heartbeat(20)).at - at);
  expect(later).toBeGreaterThanOrEqual(2000);
});

test("wide characters are measured, so that the line fits", async ({ box }) => {
  const input = payload().replace("Opus 5.5", "模型模型");
  const draw = (columns) => box.check("node", [LINE], { input, env: { COLUMNS: String(columns), NO_COLOR: "1" } });
  expect(await draw(65)).toContain("模型");
  expect(await draw(64)).not.toContain("模型");
});

test("two sessions each show their own topics, and none once their context has shrunk", async ({ box }) => {
  const [one, two] = [sessionAbout(box, "Add an auth cache"), sessionAbout(box, "Fix the invoice export")];
  await Promise.all([shows(box, one, "auth cache"), shows(box, two, "invoice export")]);
  expect(await drawLine(box, one)).not.toContain("invoice");
  for (const tokens of [0, 21_000]) expect(await drawLine(box, { ...one, tokens })).not.toContain("auth cache");
});

test("50 renders at once, some killed midway, leave one daemon", async ({ box }) => {
  await box.cli("install");
  const line = join(box.home, ".claude/skills/handover/dist/statusline.cjs");
  const renders = Array.from({ length: 50 }, (_, index) => {
    const { child, done } = box.start(process.execPath, [line]);
    child.stdin.end(payload());
    if (index % 3 === 0) setTimeout(() => child.kill("SIGKILL"), index * 30);
    return done;
  });
  await Promise.all(renders);
  await until(
    "a daemon",
    async () => (await box.check("node", [line], { input: payload() })) && (await status(box)).running,
  );

  const daemons = async () => (await box.processes()).filter(({ command }) => command.includes(box.home));
  await expect.poll(daemons, { timeout: 20_000 }).toHaveLength(1);
  expect(await box.cli("daemon", "stop")).toBe("Stopped the daemon.");
  await expect.poll(daemons, { timeout: 20_000 }).toEqual([]);
});

test("a stale lock does not stop it, and the program that now has the recorded pid is left alone", async ({ box }) => {
  const { child } = box.start("sleep", ["600"]);
  box.write(state(box, "daemon.json"), JSON.stringify({ version: 1, pid: child.pid }));
  mkdirSync(state(box, "daemon.lock"));
  utimesSync(state(box, "daemon.lock"), 0, 0);

  expect(await box.cli("daemon", "stop")).toBe("No daemon was running.");
  await shows(box, sessionAbout(box, "Add an auth cache"), "auth cache");

  expect((await status(box)).pid).not.toBe(child.pid);
  expect(child.signalCode).toBeNull();
});

test.for([
  ["is missing", undefined, "not on PATH"],
  ["hangs", "exec sleep 600", "did not answer"],
  ["is logged out", `${answering({ is_error: true, result: "Not logged in" })}\nexit 1`, "Not logged in"],
  ["prints a usage-limit notice", answering({ result: "Limit reached" }), "not valid"],
])("when claude %s, local names stay and calls back off", async ([, body, reason], { box }) => {
  box.configure({ namingTimeoutSeconds: body?.includes("sleep") ? 1 : 45, namingIntervalSeconds: 0 });
  const calls = body ? fakeClaude(box, body) : () => [];
  for (const usage of [sessionAbout(box, "Add an auth cache"), sessionAbout(box, "Fix the invoice export")]) {
    await shows(box, usage, "█");
    const isPaused = () => box.read(state(box, `progress/${usage.session}.json`)).includes("pausedUntil");
    await until("the backoff", async () => /auth cache|invoice export/.test(await drawLine(box, usage)) && isPaused());
  }

  expect(await box.cli("daemon", "status")).toContain(reason);
  expect(calls().map(isRunning)).toEqual(body ? [false] : []);
});

test("an unchanged transcript causes no second call, not even after a restart", async ({ box }) => {
  box.configure({ namingGrowthPoints: 0, namingIntervalSeconds: 0 });
  const calls = fakeClaude(box, answering({ result: '{"topics":[{"name":"\\u001b[2Jlogin","ids":["p1"]}]}' }));
  const usage = sessionAbout(box, "Add an auth cache");
  await shows(box, usage, "█ login");
  await box.cli("daemon", "stop");
  await drawLine(box, { ...usage, percentage: 90 });
  await started(box);
  await box.cli("daemon", "stop");
  expect(calls()).toHaveLength(1);
});

test.for([{ naming: false }, { naming: "no" }])("with the settings %j no call is made", async (settings, { box }) => {
  box.configure(settings);
  const calls = fakeClaude(box, "");
  await shows(box, sessionAbout(box, "Add an auth cache"), "auth cache");
  await box.cli("daemon", "stop");
  expect(calls()).toEqual([]);
});

test("a later call needs ten points of growth and a minute, and failures double the wait up to an hour", () => {
  const named = { offset: 2, naming: { last: { at: 0, offset: 1, percentage: 20 } } };
  const isDue = (percentage, now) => isNamingDue(named, percentage, DEFAULT_SETTINGS, now);
  expect([isDue(29, 60_000), isDue(30, 59_000), isDue(30, 60_000)]).toEqual([false, false, true]);
  const minutes = [0, 1, 2, 30].map((failures) => afterFailure({ ...NO_BACKOFF, failures }, "", 0).until / 60_000);
  expect(minutes).toEqual([2, 4, 8, 60]);
});

test("it exits when idle, and a second one refuses to run", async ({ box }) => {
  const { done } = box.start(process.execPath, [CLI, "daemon", "run"]);
  await started(box);
  expect(await box.handover(["daemon", "run"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("already running"),
  });
  await box.cli("daemon", "stop");
  expect((await done).code).toBe(0);

  box.configure({ daemonIdleMinutes: 0.01 });
  expect((await box.handover(["daemon", "run"])).code).toBe(0);
});

test("an update of the plugin makes the old daemon give way", async ({ box }) => {
  await box.cli("install");
  await box.check("node", [join(box.home, ".claude/skills/handover/dist/statusline.cjs")], { input: payload() });
  const old = await started(box);
  await box.cli("install");
  await until("a new daemon", async () => {
    await box.check("node", [LINE], { input: payload() });
    return ![old, undefined].includes((await status(box)).pid);
  });
  expect((await status(box)).running).toBe(true);
});
