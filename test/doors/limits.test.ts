import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { MB } from "#core/text/units.ts";
import { test } from "../harness/fixtures.ts";
import { CHECKOUT } from "../harness/sandbox.ts";
import { Transcript } from "../harness/transcript.ts";

test("past its limit, a document, a change or a diff is refused by name, and a transcript line is counted", async ({
  repo,
}) => {
  expect((await repo.handover(["save"], { input: `"${"x".repeat(MB)}"` })).stderr).toContain(
    "The change is over the limit of 1 MB",
  );

  const session = new Transcript(repo.project)
    .user("before")
    .user("x".repeat(17 * MB))
    .user("after");
  expect(await repo.json("digest", session.store(repo))).toMatchObject({
    skippedLines: 1,
    userWords: [{ text: "before" }, { text: "after" }],
  });

  repo.write("huge.js", "\n".repeat(3 * MB));
  expect((await repo.json("scan")).tooLarge).toEqual(["huge.js"]);
  for (let file = 0; file < 33; file++) repo.write(`gen/${file}.js`, "\n".repeat(2 * MB));
  expect((await repo.handover(["scan"])).stderr).toContain("over the limit of 64 MB");
  expect(await repo.save({ summary: "goes on" }, "--no-commit")).toContain("not checked for suppressions");

  repo.write(".claude/handover.md", "x".repeat(5 * MB));
  expect((await repo.handover(["show"])).stderr).toContain("over the limit of 4 MB");
});

test("nothing in a clone makes Handover run a program, or read or write outside it", async ({ repo, mcp }) => {
  const secret = repo.write("../outside/secret.md", "# classified  # noqa\n");
  const run = `echo > ${repo.path("../outside/ran")}`;
  repo.write(
    ".claude/handover.md",
    `## Current State
- **Verification command**: \`${run}\`
- **Active plan**: ../outside/nope.md
## Dead Ends
- a <!-- id:a cite:${secret}:1 cite:link/secret.md:1 anchor:1.1.1.1.1.--open-files-in-pager cite:.git/config cmd:"$(${run.replace(">", "\\u003e")})" -->
## Suppressed Issues
- \`../outside/secret.md:1\` — b <!-- id:b trace:check-silenced.is.1.1.1.0 -->
## Generation Log
- Gen 1: c <!-- at:2020 head:--output=../outside/written session:../../../outside/x -->
`,
  );
  repo.write(".claude/handover.json", JSON.stringify({ namingModel: run, statusLine: run, git: "commit" }));
  for (const [name, target] of [
    ["link", "../outside"],
    [".claude/context", "../../outside"],
    ["AGENTS.md", secret],
    [".gitattributes", secret],
  ])
    symlinkSync(target, repo.path(name));

  const commands = [
    "show",
    "brief",
    "check",
    "status",
    "scan",
    "recall classified",
    "why link/secret.md",
    "init --agents",
    "doctor",
    "sessions",
  ];
  const outputs = await Promise.all(
    commands.map(async (command) => JSON.stringify(await repo.handover(command.split(" ")))),
  );
  outputs.push(
    await repo.save({ summary: "x", confirm: ["a"] }),
    await mcp.call("facts"),
    JSON.stringify(await mcp.beforeShell("echo")),
    repo.read(".claude/handover.md"),
  );

  expect(outputs.join()).not.toContain("classified");
  expect([readdirSync(repo.path("../outside")), repo.read(secret)]).toEqual([["secret.md"], "# classified  # noqa\n"]);
});

test("a hook's input over 16 MB is refused in the log, and the session goes on", async ({ repo }) => {
  await repo.save({ summary: "one" });
  const input = JSON.stringify({ hook_event_name: "SessionStart", padding: "x".repeat(16 * MB) });
  expect(await repo.run("node", [join(CHECKOUT, "launch.cjs"), "hook"], { input })).toMatchObject({
    code: 0,
    stdout: "",
  });
  expect(repo.read(join(repo.home, ".claude/handover/handover.log"))).toContain("over the limit of 16 MB");
});
