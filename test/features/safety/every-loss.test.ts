import { chmodSync, rmSync, statSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Mcp } from "../../harness/mcp.ts";
import { Sandbox } from "../../harness/sandbox.ts";

const FILES = ["README.md", "src/a.txt", "src/new ü.txt", ".env"];
const file = fc.constantFrom(...FILES);

const edit = fc.record({
  file,
  ending: fc.constantFrom("\n", "\r\n", "\r\nmixed\n", "\0"),
  mode: fc.constantFrom(0o644, 0o600, 0o755),
  isStaged: fc.boolean(),
});
const command = fc.oneof(
  fc.constantFrom(
    "git reset --hard",
    "git clean -xfd",
    "git stash -u; git stash clear",
    "git add -A; git commit -m work",
    "git checkout HEAD -- .",
    "rm -rf src; echo file > src",
    "restore",
  ),
  fc.tuple(fc.constantFrom("mv", "cp"), file, file).map(([program, a, b]) => `${program} '${a}' '${b}'`),
  fc
    .tuple(fc.constantFrom("echo agent >", "rm", "sed -i.bak s/v/w/"), file)
    .map(([start, name]) => `${start} '${name}'`),
);
const turn = fc.record({
  edits: fc.array(edit, { minLength: 1, maxLength: 2 }),
  commands: fc.array(command, { minLength: 1, maxLength: 3 }),
});

async function play(box, autocrlf, turns) {
  await box.initRepository({ "README.md": "# Shop\n", "src/a.txt": "a\n" });
  await box.git("config", "core.autocrlf", autocrlf);
  const mcp = await Mcp.start(box);
  const versions = [];
  const stateOf = (name) => ({ content: box.read(name), mode: statSync(box.path(name)).mode & 0o777 });

  for (const [round, { edits, commands }] of turns.entries()) {
    if (statSync(box.path("src"), { throwIfNoEntry: false })?.isFile()) rmSync(box.path("src"));
    for (const { file, ending, mode, isStaged } of edits) {
      rmSync(box.path(file), { force: true });
      chmodSync(box.write(file, `version ${round}${ending}`), mode);
      if (isStaged) await box.git("add", file);
    }
    const left = edits.map(({ file }) => ({ file, state: stateOf(file) }));
    await mcp.hook("UserPromptSubmit");
    await mcp.beforeShell("true");
    const [{ id }] = await box.json("snapshots");
    versions.push(...left.map((version) => ({ ...version, id })));
    for (const line of commands) {
      await mcp.beforeShell(line);
      if (line === "restore") expect((await box.handover(["restore"])).stderr).toBe("");
      else await box.run("sh", ["-c", line]);
    }
  }
  if (statSync(box.path("src"), { throwIfNoEntry: false })?.isFile()) rmSync(box.path("src"));
  for (const { file, state, id } of versions) {
    await box.cli("restore", id, file);
    expect(stateOf(file)).toEqual(state);
  }
}

test("every version that the user left at a prompt can be brought back", {
  tags: "exhaustive",
  timeout: 240_000,
}, async () => {
  const turns = fc.array(turn, { minLength: 2, maxLength: 4 });
  const property = fc.asyncProperty(fc.constantFrom("false", "true", "input"), turns, async (autocrlf, each) => {
    const box = new Sandbox();
    await play(box, autocrlf, each).finally(() => box.dispose());
  });
  await fc.assert(property, { seed: 41, numRuns: 8, endOnFailure: true });
});
