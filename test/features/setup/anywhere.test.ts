import { chmodSync, cpSync, mkdirSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { shellWordOn } from "#core/shell/word.ts";
import { parseLenientJson } from "#core/text/validate.ts";
import { folderKey } from "#core/transcript/locate.ts";
import { nodeCommand, withPinnedNode } from "#features/setup/pinned-node.ts";
import { ourScript } from "#features/setup/statusline-setting.ts";
import { test } from "../../harness/fixtures.ts";
import { CHECKOUT, CLI } from "../../harness/sandbox.ts";
import { Transcript } from "../../harness/transcript.ts";

const settings = (box) => join(box.home, ".claude/settings.json");
const installed = (box, name) => join(box.home, ".claude/skills/handover", name);
const WINDOWS = { platform: "win32", execPath: "C:\\Program Files\\nodejs\\node.exe" };

test("on Windows the line's command is one that Git Bash and PowerShell read alike", () => {
  expect(nodeCommand("", "C:\\Users\\O'Brien $x’\\dist\\statusline.cjs", WINDOWS)).toBe(
    `C:/Program' 'Files/nodejs/node.exe C:/Users/O"'"Brien' $'x"’"/dist/statusline.cjs`,
  );
});

test.for(["linux", "darwin", "win32"])("on %s an awkward path stays one word, and ours", async (platform, { box }) => {
  for (const root of ["/plain", "/O'Brien", "/a''b $HOME `x` (1);&", "/Zoë’s “x” --ascii"]) {
    const script = `${root}/dist/statusline.cjs`;
    expect(await box.check("sh", ["-c", `printf '[%s]' ${shellWordOn(platform, script)}`])).toBe(`[${script}]`);
    const command = nodeCommand(root, script, { ...WINDOWS, platform });
    expect(ourScript(`${command} --beneath --ascii`)).toBe(script);
    expect(ourScript(`node ${shellWordOn("linux", script)}`)).toBe(script);
    expect(ourScript(`wrapper ${command}`)).toBeUndefined();
    expect(ourScript(`${command} | head -1`)).toBeUndefined();
  }
});

test("a copy is pinned to Node itself on Windows, and can be pinned again for another system", ({ box }) => {
  const shipped = box.read(join(CHECKOUT, "plugin.json"));
  const mac = { platform: "darwin", execPath: "/opt/node" };
  expect(JSON.parse(withPinnedNode(withPinnedNode(shipped, mac), WINDOWS)).mcpServers.handover).toEqual({
    ...JSON.parse(shipped).mcpServers.handover,
    command: WINDOWS.execPath,
  });
  expect(withPinnedNode(withPinnedNode(shipped, WINDOWS), mac)).toBe(withPinnedNode(shipped, mac));
});

test.for([
  ["win32", "C:\\Users\\me\\shop", "c--Users-me-shop", true],
  ["win32", "c:\\users\\me\\shop", "C--Users-me-shop", true],
  ["darwin", "/Users/me/Shop", "-Users-me-shop", true],
  ["linux", "/home/me/Shop", "-home-me-shop", false],
])("on %s, whether %s has the folder %s is %s", ([platform, root, name, isSame]) => {
  expect(folderKey(name, platform) === folderKey(root, platform)).toBe(isSame);
});

test("when the Node that installed it is gone, the one on PATH serves, also through a link", async ({ box }) => {
  await box.cli("install");
  box.write(installed(box, "node-path"), "/gone/node\n");
  symlinkSync(installed(box, "bin/handover"), join(box.bin, "handover"));
  const readlink = `#!/usr/bin/env node\nconsole.log(require("fs").realpathSync(process.argv[3]))`;
  box.write(join(box.bin, "readlink"), readlink, 0o755);
  expect(await box.check("sh", ["-c", "handover --version"])).toBe(await box.cli("--version"));
});

test("a Node that is too old is named, and passes the work to the one that installed the plugin", async ({ repo }) => {
  const old = repo.write("../old.cjs", "delete process.getBuiltinModule;");
  const run = (args, input?) => repo.run("node", ["--require", old, ...args], { input });
  const start = () => run([join(CHECKOUT, "launch.cjs"), "hook"], '{"hook_event_name":"SessionStart"}');
  await repo.save({ summary: "one" });
  expect(await run([CLI, "doctor"])).toMatchObject({ code: 1, stdout: expect.stringMatching(/fail +node .*too old/) });
  expect(JSON.parse((await run([CLI, "show", "--json"])).stdout).error).toContain("too old");
  expect(JSON.parse((await start()).stdout).systemMessage).toContain("too old");

  await repo.cli("install");
  const newer = repo.write("../newer", `#!/bin/sh\nexec node "$@"\n`, 0o755);
  repo.write(installed(repo, "node-path"), `${newer}\n`);
  expect((await start()).stdout).toContain("Handover loaded");
  expect((await run([CLI, "doctor"])).stdout).toMatch(/warn +node .*too old, so Handover runs on/);
});

test("read-only settings stay as they are, and the lines that install gives are the right ones", async ({ box }) => {
  const managed = box.write("../store/settings.json", '{"statusLine": {"command": "echo theirs"}}', 0o444);
  const before = box.read(managed);
  mkdirSync(join(box.home, ".claude"));
  symlinkSync(managed, settings(box));

  const answer = await box.cli("install", "--statusline", "beneath");
  expect(box.read(managed)).toBe(before);
  expect(box.exists(installed(box, ".claude-plugin/plugin.json"))).toBe(true);
  chmodSync(managed, 0o644);
  box.write(managed, `{${/"statusLine": \{[^}]*\}/.exec(answer)[0]}}`);
  chmodSync(managed, 0o444);
  expect(await box.json("install")).toMatchObject({ statusline: "beneath", manual: [] });
  expect(await box.cli("install", "--scope", "project")).toContain('"handover@skills-dir": false');
  expect(await box.cli("uninstall")).toMatch(/Removed[\s\S]*read-only[\s\S]*echo theirs/);
});

const CLEAN = { a: ["http://x /* y */ ,] ```", '\\",}'] };
const BODY = JSON.stringify(CLEAN.a).slice(0, -1);
test.for([
  `// it's "mine\n{"a": ${BODY}, /* b */ ], // c\r\n}`,
  `\`\`\`json\r\n{"a": ${BODY}]}\r\n\`\`\`\r\n`,
  `Here it is:\n\n  ~~~~ jsonc\n{"a": ${BODY},]}\n  ~~~~\nDone.`,
  `\`\`\`json {"a": ${BODY}]}\`\`\``,
])("%j is read as the clean one", (text) => {
  expect(parseLenientJson(text, "It")).toEqual(CLEAN);
});

test.for(["```\n{}\n```\n```\n{}\n```", "{}\n```\n{}\n```", "{} /* open", '{"a": 1,,}'])("%j is refused", (text) => {
  expect(() => parseLenientJson(text, "It")).toThrow("not valid JSON");
});

test("settings with comments and a fenced change take effect, and an error names its line", async ({ repo }) => {
  repo.write(".claude/handover.json", '{\n  // quiet\n  "typo": 1,\n}');
  expect(await repo.cli("doctor").catch(String)).toContain("typo: no such setting");
  await repo.check("node", [CLI, "save"], { input: '```json\n{"summary": "fenced",}\n```' });
  expect(repo.read(".claude/handover.md")).toContain("fenced");
  expect((await repo.handover(["save"], { input: '```\n{\n/* a\n*/ "a" 1}\n```' })).stderr).toContain("line 4");
});

test.for([
  ["a repository that moved", true, renameSync, false, ["Before"]],
  ["a repository whose old place holds another", true, renameSync, true, ["Before"]],
  ["a folder without git that moved", false, renameSync, false, ["Before"]],
  ["a copy, whose original keeps them", true, (from, to) => cpSync(from, to, { recursive: true }), false, []],
])("the sessions of %s", async ([, hasGit, move, isReplaced, expected], { box }) => {
  if (hasGit) await box.initRepository();
  const session = new Transcript(box.project).user("Before").edit("a.ts");
  session.store(box);
  await box.hook({ hook_event_name: "SessionStart", source: "startup", session_id: session.id });
  const cwd = join(box.base, "moved");
  move(box.project, cwd);
  if (isReplaced) {
    mkdirSync(box.project);
    await box.initRepository();
    new Transcript(box.project).user("Somebody else's").store(box);
  }
  const titles = async () =>
    JSON.parse((await box.handover(["sessions", "--json"], { cwd })).stdout).map(({ title }) => title);

  expect(await titles()).toEqual(expected);
  const input = JSON.stringify({ hook_event_name: "SessionStart", source: "startup", cwd });
  const greeting = await box.check("node", [join(CHECKOUT, "launch.cjs"), "hook"], { cwd, input });
  expect(greeting.includes("Before")).toBe(expected.length > 0);
  expect(await titles()).toEqual(expected);
});
