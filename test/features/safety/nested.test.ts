import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { Mcp } from "../../harness/mcp.ts";
import { CHECKOUT, until } from "../../harness/sandbox.ts";

const FOLDERS = {
  "a folder without git": async () => undefined,
  "a repository": (box) => box.initRepository(),
  "a repository that ignores it": (box) => box.initRepository({ ".gitignore": "libs/\n" }),
};

const byProcess = (box) => (event, more) =>
  box.check(process.execPath, [join(CHECKOUT, "launch.cjs"), "agent", "codex"], {
    input: JSON.stringify({ hook_event_name: event, session_id: "s1", cwd: box.project, ...more }),
  });

const HOOKS = {
  "the server": async (box) => {
    const mcp = await Mcp.start(box);
    return (event, more) => mcp.hook(event, more);
  },
  "a process for each event": byProcess,
};

/** What the first snapshot in a repository holds as `a.txt`. */
async function snapshotted(box, cwd) {
  const ref = await until("a snapshot", () => box.check("git", ["for-each-ref", "--format=%(refname)"], { cwd }), 20);
  return box.check("git", ["show", `${ref.split("\n")[0]}:a.txt`], { cwd });
}

test.for(Object.keys(FOLDERS).flatMap((folder) => Object.keys(HOOKS).map((hooks) => [folder, hooks])))(
  "a repository below %s gets its snapshot when the turn ends, with %s",
  async ([folder, hooks], { box }) => {
    await FOLDERS[folder](box);
    await box.git("init", "--quiet", "libs/old");
    const hook = await HOOKS[hooks](box);
    await hook("UserPromptSubmit");
    await hook("PreToolUse", { tool_name: "Bash", tool_input: { command: "node generate.js" } });
    await box.git("init", "--quiet", "libs/new");
    for (const name of ["old", "new"]) box.write(`libs/${name}/a.txt`, name);

    await hook("Stop");

    for (const name of ["old", "new"]) expect(await snapshotted(box, `libs/${name}`)).toBe(name);
  },
);

const DEEP = "a/b/c/d/lib";

test("one that lies too deep to be searched for is found by the turn's calls, even if a prompt follows at once", async ({
  box,
}) => {
  const mcp = await Mcp.start(box);
  await mcp.beforeEdit(`${DEEP}/a.txt`);
  box.write(`${DEEP}/a.txt`, "work");
  await box.git("init", "--quiet", DEEP);
  await mcp.hook("Stop");
  await mcp.hook("UserPromptSubmit");
  expect(await snapshotted(box, DEEP)).toBe("work");
});

test("a process that saw none of the calls finds it by the transcript", async ({ box }) => {
  await box.git("init", "--quiet", DEEP);
  const input = { file_path: box.write(`${DEEP}/a.txt`, "work"), content: "work" };
  const records = [
    ["user", "Write it"],
    ["assistant", [{ type: "tool_use", id: "t1", name: "Write", input }]],
    ["user", [{ type: "tool_result", tool_use_id: "t1", content: "Done" }]],
  ].map(([type, content]) => `${JSON.stringify({ type, cwd: box.project, message: { role: type, content } })}\n`);
  await byProcess(box)("Stop", { transcript_path: box.write("../s1.jsonl", records.join("")) });
  expect(await snapshotted(box, DEEP)).toBe("work");
});

test("such an agent's prompt keeps the user's work in the repositories below a folder without git", async ({ box }) => {
  await box.git("init", "--quiet", "api");
  box.write("api/a.txt", "user");
  await byProcess(box)("UserPromptSubmit");
  expect(await snapshotted(box, "api")).toBe("user");
});
