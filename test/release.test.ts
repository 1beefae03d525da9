import { join } from "node:path";
import { expect } from "vitest";
import { parseDocument } from "#core/document/parse.ts";
import { renderDocument } from "#core/document/tree.ts";
import { findProject } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { test as base } from "./harness/fixtures.ts";
import { flagsIn, inputsOf, keysOf, play, stored, unpack, unpackProject } from "./harness/release.ts";

const test = base.extend({
  old: async ({ box }, use) => {
    await unpackProject(box);
    await use(box);
  },
});

const storedJson = (box, name, release?) => JSON.parse(stored(box, name, release));
/** What the release itself made of the stored files. */
const answer = (box, name) => storedJson(box, `answers/${name}.json`);
const missing = (then, now) => then.filter((item) => !now.includes(item));
const [HANDED_OVER, CHECKPOINTED] = ["11111111-1111-4111-8111-111111111111", "22222222-2222-4222-8222-222222222222"];

test("the release's document reads as it did, and the next handover keeps its entries and its log", async ({ old }) => {
  const text = stored(old, "document.md");
  expect(old.read(".claude/handover.md")).toBe(text);
  expect(renderDocument(parseDocument(text))).toBe(text);
  expect(await old.json("show")).toMatchObject(answer(old, "document"));

  await old.save({ summary: "today" });
  const { instructions, learnings, deadEnds, suppressed, questions, goal, log } = answer(old, "document");
  const now = await old.json("show");
  expect(now).toMatchObject({ generation: 3, instructions, learnings, deadEnds, suppressed, questions, goal });
  expect(now.log.filter(({ number }) => number < 3)).toMatchObject(log);
});

test("every setting of the release is taken, the project's over the user's unless that is more careful", ({
  box,
  onTestFinished,
}) => {
  const { HOME } = process.env;
  onTestFinished(() => void Object.assign(process.env, { HOME }));
  process.env.HOME = box.home;
  unpack(box, "user", join(box.home, ".claude"));
  box.write(".claude/handover.json", stored(box, "project-settings.json"));

  const { version, ...all } = {
    ...storedJson(box, "user/handover/config.json"),
    ...storedJson(box, "project-settings.json"),
    git: "off",
  };
  expect(version).toBe(1);
  expect(loadSettings(findProject(box.project))).toMatchObject({ settings: all, problems: [] });
});

test("uninstall gives back the statusline that the release displaced", async ({ box }) => {
  unpack(box, "user", join(box.home, ".claude"));
  await box.cli("uninstall");
  expect(JSON.parse(box.read(join(box.home, ".claude/settings.json")))).toEqual({
    statusLine: { type: "command", command: "echo theirs" },
  });
});

test("the release's ledger has all its events, and its chain goes on", async ({ old }) => {
  const events = answer(old, "ledger");
  expect(await old.json("log")).toMatchObject(events);

  await old.save({ summary: "today" });
  expect((await old.json("log"))[events.length].prev).toBe(events.at(-1).hash);
  expect(await old.json("log", "verify")).toMatchObject({ ok: true });
});

test("the release's checkpoint gives the same digest with no transcript, and is taken over", async ({ old }) => {
  expect(await old.json("digest", CHECKPOINTED)).toMatchObject(answer(old, "checkpoint"));
  expect(await old.cli("digest", CHECKPOINTED)).toContain("The receipt lacks the tax.");

  await old.cli("takeover", CHECKPOINTED);
  expect(old.read(".claude/handover.md")).toContain("Print the tax");
});

test("the release's snapshot is listed, and its files come back", async ({ old }) => {
  expect(await old.json("snapshots")).toMatchObject(answer(old, "snapshots"));

  await old.cli("restore");
  expect([old.read("README.md"), old.read("src/receipt.py")]).toEqual([
    "# Shop\n\nWith receipts.\n",
    "def receipt(items):\n    return cart_sum(items)\n",
  ]);
});

test("the release's reviews stand where they stood, and go on", async ({ old }) => {
  expect(await old.json("review", "status")).toMatchObject(answer(old, "review"));
  expect(await old.cli("review", "report")).toContain("A price is run as code");
  expect((await old.json("review", "approve")).plan.phase).toBe("approved");
});

const RELEASES = ["release-0.1.0", "release-bf64dd7"];

test.for(RELEASES)("every command of %s is there, with its flags and their choices", async (release, { box }) => {
  for (const [command, flags] of Object.entries(storedJson(box, "interface.json", release).commands)) {
    const help = await box.cli(...command.split(" ").slice(1), "--help");
    expect(help).toContain(`Usage: ${command} `);
    expect(missing(flags, flagsIn(help)), command).toEqual([]);
  }
});

test("every JSON key of the release is there, with its type", async ({ old }) => {
  const transcripts = join(old.home, ".claude/projects", old.project.replace(/[^A-Za-z0-9]/g, "-"));
  old.write(join(transcripts, `${HANDED_OVER}.jsonl`), stored(old, "transcript.jsonl"));

  for (const step of storedJson(old, "interface.json").script) {
    const json = await play(step, old, (args, options) => old.handover(args, options));
    expect.soft(missing(step.keys, keysOf(json)), step.command).toEqual([]);
  }
});

test.for(RELEASES)(
  "every MCP tool of %s is there, takes the same input, and demands no more",
  async (release, { box, mcp }) => {
    const { tools } = await mcp.client.listTools();
    for (const [name, { inputs, required }] of Object.entries(storedJson(box, "interface.json", release).tools)) {
      const schema = tools.find((tool) => tool.name === name)?.inputSchema;
      expect(schema, name).toBeDefined();
      expect(missing(inputs, inputsOf(schema)), name).toEqual([]);
      expect(missing(schema.required ?? [], required), name).toEqual([]);
    }
  },
);
