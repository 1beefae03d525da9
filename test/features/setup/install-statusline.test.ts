import { lstatSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { Sandbox } from "../../harness/sandbox.ts";
import { payload } from "../../harness/statusline.ts";

const settings = (box) => join(box.home, ".claude/settings.json");
const runConfigured = (box) =>
  box.check("sh", ["-c", JSON.parse(box.read(settings(box))).statusLine.command], {
    input: payload(),
    env: { NO_COLOR: "1" },
  });
const THEIRS = '{\n  "statusLine": { "type": "command",\n "command": "echo theirs", "padding": 2 },\n  "x": 1\n}\n';

test.for(["{}", '{"a":1.0,"ü":[ ]}', '\ufeff{\r\n\t"model" : "opus"\r\n}', '{\n    "a": {"statusLine": 1}\n}\n\n'])(
  "install only inserts into %j, and uninstall gives back every byte",
  async (text, { box }) => {
    box.write(settings(box), text);
    await box.cli("install");
    const installed = box.read(settings(box));
    await box.cli("install");

    expect(box.read(settings(box))).toBe(installed);
    expect(installed).toContain("statusline.cjs");
    expect(installed.replace(/(?:,\s*)?"statusLine": \{"type".*?\}/, "")).toBe(text);
    await box.cli("uninstall");
    expect(box.read(settings(box))).toBe(text);
  },
);

test("another statusline is kept, can have ours beneath it or instead, and comes back", async ({ box }) => {
  box.write(settings(box), THEIRS);
  expect(await box.cli("install")).toMatch(/--statusline beneath.*--statusline replace/);
  expect(box.read(settings(box))).toBe(THEIRS);

  await box.cli("install", "--statusline", "beneath");
  await box.cli("install");
  expect(await runConfigured(box)).toMatch(/^theirs\nOpus 5.5 │ 82.0%/);
  await box.cli("install", "--statusline", "replace", "--ascii");
  expect(await runConfigured(box)).toMatch(/^Opus 5.5 \| 82.0%/);

  await box.cli("uninstall");
  expect(box.read(settings(box))).toBe(THEIRS);
});

test("a settings file that is a link stays one", async ({ box }) => {
  mkdirSync(join(box.home, ".claude"));
  symlinkSync(box.write("dotfiles/settings.json", "{}"), settings(box));
  await box.cli("install");
  expect(lstatSync(settings(box)).isSymbolicLink()).toBe(true);
  expect(box.read("dotfiles/settings.json")).toContain("statusLine");
});

test.for(['{"a": 1,}', "[]", Buffer.from("\ufeff{}", "utf16le")])(
  "invalid settings %# are refused and untouched",
  async (text, { box }) => {
    box.write(settings(box), text);
    expect(await box.handover(["install"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("settings.json"),
    });
    expect(readFileSync(settings(box))).toEqual(Buffer.from(text));
    expect(box.exists(join(box.home, ".claude/skills"))).toBe(false);
  },
);

test("the line and the daemon run from a home with spaces, $, quotes and non-ASCII letters", async ({
  onTestFinished,
}) => {
  const box = new Sandbox({ home: `Zoë's "$HOME" dir` });
  onTestFinished(() => box.dispose());
  await box.cli("install");
  expect(await runConfigured(box)).toContain("82.0% used");
  await expect.poll(() => box.json("daemon", "status"), { timeout: 20_000 }).toMatchObject({ running: true });
  await box.cli("uninstall");
  expect(box.exists(settings(box))).toBe(false);
  expect((await box.json("daemon", "status")).running).toBe(false);
});
