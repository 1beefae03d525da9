import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { getStaticTOMLValue, parseTOML } from "toml-eslint-parser";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";

const HOMES = { codex: ".codex", gemini: ".gemini", opencode: ".config/opencode" };
const THEIRS = { hooks: [{ type: "command", command: "mine" }] };
const [HOOKS, CONFIG] = ["../../home/.codex/hooks.json", "../../home/.codex/config.toml"];

function filesIn(box, agent) {
  const entries = readdirSync(join(box.home, HOMES[agent]), { recursive: true, withFileTypes: true });
  return Object.fromEntries(
    entries.map((entry) => [
      join(entry.parentPath, entry.name),
      entry.isFile() && readFileSync(join(entry.parentPath, entry.name), "utf8"),
    ]),
  );
}
const check = async (box, agent) =>
  JSON.parse((await box.handover(["doctor", "--json"])).stdout).checks.find(({ name }) => name === agent);

test.for(Object.keys(HOMES))(
  "install --agent %s can be run twice, doctor covers it, and uninstall leaves no trace",
  async (agent, { box }) => {
    box.write(join(box.home, HOMES[agent], "mine.json"), "{}");
    const before = filesIn(box, agent);
    expect(await check(box, agent)).toBeUndefined();
    box.write(join(box.bin, agent), "", 0o755);

    const { changed } = await box.json("install", "--agent", agent);
    expect((await box.json("install", "--agent", agent)).changed).toEqual([]);
    expect(existsSync(join(box.home, ".claude/skills"))).toBe(false);
    expect(Object.values(filesIn(box, agent)).join()).not.toMatch(/mcp__plugin|ToolSearch|references\//);
    expect((await check(box, agent)).state).toBe(agent === "codex" ? "warn" : "ok");
    rmSync(changed.at(-1));
    expect(await check(box, agent)).toMatchObject({
      state: "fail",
      remedy: expect.stringContaining(`install --agent ${agent}`),
    });

    await box.cli("uninstall", "--agent", agent);
    expect(filesIn(box, agent)).toEqual(before);
    await box.cli("install", "--agent", agent);
    await box.cli("uninstall");
    expect(filesIn(box, agent)).toEqual(before);
  },
);

test.for([
  ["{}", "a = 1"],
  [" \n", "# only a comment\n\n"],
  ['{"hooks": {"Stop": [], "Other": [ ]}}', '[mcp_servers.mine]\ncommand = "x" # keep\n'],
  [
    `\ufeff${JSON.stringify({ hooks: { Stop: [THEIRS] }, z: 1 }, undefined, "\t").replaceAll("\n", "\r\n")}\r\n`,
    "\ufeffa = 1\r\n[b]\r\n",
  ],
])("Codex's files %j and %j get only additions, and come back byte for byte", async ([hooks, config], { box }) => {
  box.write(HOOKS, hooks);
  box.write(CONFIG, config);
  await box.cli("install", "--agent", "codex");
  const { Stop } = JSON.parse(box.read(HOOKS).trim()).hooks;
  expect(Stop.slice(0, -1)).toEqual(hooks.includes("mine") ? [THEIRS] : []);
  expect(box.read(CONFIG).startsWith(config)).toBe(true);
  expect(getStaticTOMLValue(parseTOML(box.read(CONFIG).trim())).mcp_servers.handover.args.at(-1)).toBe("mcp");
  await box.cli("uninstall", "--agent", "codex");
  expect([box.read(HOOKS), box.read(CONFIG)]).toEqual([hooks, config]);
});

test("doctor sees that Gemini CLI has the extension disabled", async ({ box }) => {
  await box.cli("install", "--agent", "gemini");
  box.write(join(box.home, ".gemini/extensions/extension-enablement.json"), '{"handover":{"overrides":["!/home/*"]}}');
  expect(await check(box, "gemini")).toMatchObject({ state: "warn", detail: expect.stringContaining("disabled") });
});

test("what Codex and the user added since stays", async ({ box }) => {
  await box.cli("install", "--agent", "codex");
  const trust = '[hooks.state."/x/hooks.json:session_start:0:0"]\ntrusted_hash = "1"\n';
  box.write(
    CONFIG,
    `a = 1\n${box.read(CONFIG)}\n[mcp_servers.handover.tools.save]\napproval_mode = "approve"\n\n${trust}`,
  );
  const { hooks } = JSON.parse(box.read(HOOKS));
  box.write(HOOKS, JSON.stringify({ hooks: { ...hooks, Stop: [...hooks.Stop, THEIRS] } }, undefined, 2));
  expect((await box.json("install", "--agent", "codex")).changed).toEqual([]);
  await box.cli("uninstall", "--agent", "codex");
  expect([box.read(CONFIG), Object.values(JSON.parse(box.read(HOOKS)).hooks).flat()]).toEqual([
    `a = 1\n\n${trust}`,
    [THEIRS],
  ]);
});

test.for([
  ["hooks.json", "{ broken"],
  ["hooks.json", '{"hooks": []}'],
  ["config.toml", "a = "],
  ["config.toml", '[mcp_servers.handover]\ncommand = "mine"\n'],
  ["skills/handover/SKILL.md", "mine"],
])("a %s of %j is refused by name, and nothing is changed", async ([name, text], { box }) => {
  box.write(join(box.home, ".codex", name), text);
  const before = filesIn(box, "codex");
  expect(await box.handover(["install", "--agent", "codex"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(name),
  });
  expect(filesIn(box, "codex")).toEqual(before);
});
