import { join } from "node:path";
import { expect } from "vitest";
import { inClientShell } from "#features/context/line/client-shell.ts";
import { test } from "../../harness/fixtures.ts";
import { drawLine, LINE, payload } from "../../harness/statusline.ts";

const settings = (box, value) => box.write(join(box.home, ".claude/settings.json"), JSON.stringify(value));
const previous = (box, command, home = join(box.home, ".claude/handover")) =>
  box.write(join(home, "statusline/previous.json"), JSON.stringify({ version: 1, command }));
const OURS = `node ${LINE} --beneath`;

test.for(["ours", "theirs", "theirs with a flag"])(
  "a tool that wraps our line while we draw its own runs once, when the client starts %s",
  async (first, { box }) => {
    const theirs = `sh ${box.write("wrap.sh", `echo run >> runs\necho THEIRS\n${OURS}\n`)}`;
    const command = { ours: OURS, theirs, "theirs with a flag": `${theirs} --wrap` }[first];
    previous(box, `${theirs} --plain`);
    settings(box, { statusLine: { command } });
    const output = await box.check("sh", ["-c", command], { input: payload() });
    expect(output.split("\n")).toEqual(["THEIRS", expect.stringContaining("82.0% used")]);
    expect(box.read("runs")).toBe("run\n");
  },
);

test("a third tool that wraps our line doesn't hide the user's own", async ({ box }) => {
  previous(box, `sh ${box.write("own.sh", "echo OWN")}`);
  const command = `sh ${box.write("wrap.sh", `echo THEIRS\n${OURS}\n`)}`;
  settings(box, { statusLine: { command } });
  expect(await box.check("sh", ["-c", command], { input: payload() })).toMatch(/^THEIRS\nOWN\n.*82\.0% used.*$/);
});

test("a project that moves our state can't choose the other statusline", async ({ box }) => {
  const env = { HANDOVER_HOME: box.path("state") };
  box.write(".claude/settings.json", JSON.stringify({ env, enabledPlugins: { "handover@skills-dir": false } }));
  previous(box, "echo run > runs", env.HANDOVER_HOME);
  expect(await box.check("sh", ["-c", OURS], { input: payload(), env })).toContain("82.0% used");
  expect(box.exists("runs")).toBe(false);
});

test("the line is drawn once the payload has arrived, in however many pieces, though stdin stays open", async ({
  box,
}) => {
  const bytes = Buffer.from(
    payload()
      .replace("Opus 5.5", "Öpus")
      .replace("{", `{"x":"${"}".repeat(90_000)}",`),
  );
  const cut = bytes.indexOf("Ö") + 1;
  const { child, done } = box.start(process.execPath, [LINE]);
  child.stdin.write(bytes.subarray(0, cut));
  setTimeout(() => child.stdin.write(bytes.subarray(cut)), 300);
  expect((await done).stdout).toMatch(/Öpus.*82\.0% used/);
});

test.for([
  [{ "handover@skills-dir": false }, {}, false],
  [{ "handover@handover": false }, {}, false],
  [{}, { "handover@skills-dir": false }, false],
  [{ "handover@skills-dir": false }, { "handover@skills-dir": true }, true],
  [{ "other@handover": false }, {}, true],
])(
  "with the user's plugins %j and the project's %j, waking the daemon is %s",
  async ([user, local, wakes], { box }) => {
    settings(box, { enabledPlugins: user });
    box.write(".claude/settings.local.json", JSON.stringify({ enabledPlugins: local }));
    expect(await drawLine(box)).toContain("82.0% used");
    expect(box.exists(join(box.home, ".claude/handover/statusline"))).toBe(wakes);
  },
);

const POWERSHELL = ["-NoProfile", "-NonInteractive", "-Command", "line"];
const BASH = ["-c", "line"];

test.for([
  ["linux", { CLAUDE_CODE_GIT_BASH_PATH: "D:\\bash.exe" }, ["D:\\bash.exe"], "/bin/sh", BASH],
  ["darwin", { SHELL: "/bin/zsh" }, [], "/bin/sh", BASH],
  ["win32", { CLAUDE_CODE_GIT_BASH_PATH: "D:\\bash.exe" }, [], "D:\\bash.exe", BASH],
  ["win32", {}, [], "C:\\Program Files\\Git\\bin\\bash.exe", BASH],
  ["win32", { Path: "C:\\W;D:\\G\\cmd" }, ["C:\\W\\bash.exe", "D:\\G\\cmd\\git.exe"], "D:\\G\\bin\\bash.exe", BASH],
  ["win32", { PATH: ".;D:\\PS" }, ["pwsh.exe"], "D:\\PS\\pwsh.exe", POWERSHELL],
  ["win32", { SystemRoot: "E:\\W" }, [], "E:\\W\\System32\\WindowsPowerShell\\v1.0\\powershell.exe", POWERSHELL],
])("on %s with %j the user's line runs in the client's shell", ([platform, env, files, shell, args]) => {
  const exists = (path) => [...files, shell].includes(path);
  expect(inClientShell("line", { platform, env, exists })).toEqual([shell, args]);
});
