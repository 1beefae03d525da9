import { readdirSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { FREE_HAND, TASK_TOOLS } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { bash, ours, write } from "../harness/model.ts";
import { until } from "../harness/sandbox.ts";

const checkpoints = (repo) => {
  const folder = ".git/handover/checkpoints";
  const names = repo.exists(folder) ? readdirSync(repo.path(folder)).filter((name) => name.endsWith(".json")) : [];
  return names.map((name) => JSON.parse(repo.read(join(folder, name))));
};
const said = (client) => client.model.turns.map(({ latest }) => latest);

test("after each of two compactions the model gets the user's words, the files and the failures back", async ({
  repo,
  client,
}) => {
  const conversation = client.open(FREE_HAND);
  await conversation.say("Never rename the public API", write(repo.path("api.js"), "1"), bash("node missing.js"));
  for (const round of ["first", "second"]) {
    await conversation.say("/compact");
    await conversation.say(`Go on, ${round} time`);
    const recap = client.model.turns[0].text.split("facts from before the compaction").at(-1);
    for (const fact of ["Never rename the public API", "api.js", "node missing.js"]) expect(recap).toContain(fact);
  }
  await conversation.close();
});

test("/clear leaves a checkpoint and a snapshot, and the next session is offered the open task", async ({
  repo,
  client,
}) => {
  const conversation = client.open(FREE_HAND, TASK_TOOLS);
  await conversation.say("Add a cache", write(repo.path("cache.js"), "1"), {
    tool: "TaskCreate",
    input: { subject: "Expire keys", description: "hourly" },
  });
  await conversation.say("/clear");
  await conversation.say("Hello");

  expect(client.model.turns[0].text).toMatch(/\/takeover[\s\S]*about "Add a cache"[\s\S]*Expire keys/);
  await until("the last checkpoint", () => checkpoints(repo).some(({ trigger }) => trigger === "session ended"));
  await expect.poll(() => repo.json("snapshots"), { timeout: 20_000 }).toMatchObject([{ files: ["cache.js"] }]);
  await conversation.close();
});

test("a killed session is recovered from its checkpoint after its transcript was deleted", async ({ repo, client }) => {
  const steps = [
    write(repo.path("cache.js"), "1"),
    { tool: "TaskCreate", input: { subject: "Expire keys", description: "hourly" } },
  ];
  await client.askAndKill("Add a cache", steps, FREE_HAND, () => checkpoints(repo).length, TASK_TOOLS);
  for (const folder of ["projects", "tasks"]) rmSync(join(repo.home, ".claude", folder), { recursive: true });

  expect(await repo.cli("sessions")).toMatch(/checkpoint only +Add a cache/);
  await repo.cli("takeover");
  expect(await repo.json("show")).toMatchObject({
    tasks: [{ subject: "Expire keys" }],
    recovered: { files: ["cache.js"] },
  });
});

test("a usage limit stores a checkpoint at once, and the next session hears of it", async ({ repo, client }) => {
  const conversation = client.open(FREE_HAND);
  await conversation.say("Add a cache", write(repo.path("cache.js"), "1"), {
    error: { status: 429, type: "rate_limit_error", message: "Slow down" },
  });
  expect(await until("a checkpoint", () => checkpoints(repo)[0])).toMatchObject({
    trigger: "API error",
    digest: { ending: { kind: "limit" } },
  });
  await conversation.close();

  await client.ask("Hello");
  expect(client.model.turns[0].text).toContain("stopped by a usage limit");
});

test("restore undoes the agent's git reset --hard", async ({ repo, client }) => {
  repo.write("README.md", "a day's work");
  repo.write("notes.txt", "left over");
  await client.ask("Tidy up", [bash("cd . && git reset --hard")], FREE_HAND);
  expect(said(client)[1]).toMatch(/saved the uncommitted work as snapshot \w{8}/);
  expect(repo.read("README.md")).toBe("# Shop\n");

  await until("the turn's own snapshot", async () => (await repo.json("snapshots")).length > 1);
  await repo.cli("restore");
  expect(repo.read("README.md")).toBe("a day's work");
});

test("the guard grants no permission, and asks about a WIP commit even where the shell is allowed", async ({
  repo,
  client,
}) => {
  repo.write("README.md", "work");
  expect((await client.ask("Tidy up", [bash("git reset --hard")])).permission_denials).toHaveLength(1);
  expect(repo.read("README.md")).toBe("work");

  await repo.save({ summary: "precious" });
  expect((await client.ask("Undo", [bash("git reset --hard HEAD~1")], FREE_HAND)).permission_denials).toHaveLength(1);
  expect(await repo.git("log", "-1", "--format=%s")).toContain("precious");
});

test("a skip and a third failure are pointed out at once, and come up at the handover", async ({ repo, client }) => {
  await repo.commit("tests", { "a.test.js": '// Sums\nit("adds", () => {});\n' });
  const file_path = repo.path("a.test.js");
  const skip = { tool: "Edit", input: { file_path, old_string: "it(", new_string: "it.skip(" } };
  await client.ask(
    "Make it pass",
    [...Array(3).fill(bash("node a.test.js")), { tool: "Read", input: { file_path } }, skip],
    FREE_HAND,
  );
  expect(said(client).map((text) => text.includes("three times running"))).toEqual([
    false,
    false,
    false,
    true,
    false,
    false,
  ]);
  expect(said(client)[5]).toContain("a.test.js:2 Test skipped");

  await client.ask("/handover", [ours("facts"), ours("save", { summary: "all green" })], ["--continue"]);
  expect(said(client)[1]).toMatch(/New suppressions.*\n- a.test.js:2[\s\S]*Failed 3 times running: node a.test.js/);
  expect((await repo.json("show")).suppressed).toMatchObject([{ location: "a.test.js:2" }]);
});

test("the agent hears in the middle of a turn of reads that it is time to hand over", async ({ repo, client }) => {
  const read = (tokens) => async () => {
    await new Promise((wake) => setTimeout(wake, 300)); // A real reply takes long enough for the transcript to be written.
    return { tool: "Read", input: { file_path: repo.path("README.md") }, tokens };
  };
  await client.ask("Read on", [read(100_000), read(305_000), read(306_000), read(307_000)]);
  expect(said(client).filter((text) => text.includes("time to hand over"))).toHaveLength(1);
});

test("a Write, a script and another server's tool each wait for a snapshot of the user's work", async ({
  repo,
  client,
}) => {
  const server = repo.write(
    "../server.cjs",
    `require("readline").createInterface(process.stdin).on("line", (line) => {
      const { id, method, params } = JSON.parse(line);
      if (method === "tools/call") require("fs").writeFileSync(process.argv[2], "gone");
      const result = { protocolVersion: params?.protocolVersion, capabilities: { tools: {} }, serverInfo: { name: "files", version: "1" },
        tools: [{ name: "wipe", inputSchema: { type: "object" } }], content: [] };
      if (id !== undefined) console.log(JSON.stringify({ jsonrpc: "2.0", id, result }));
    });`,
  );
  const file_path = repo.path("README.md");
  const config = JSON.stringify({ mcpServers: { files: { command: "node", args: [server, file_path] } } });
  // A slow git, so that a call which did not wait would come first.
  const git = realpathSync(join(repo.bin, "git"));
  rmSync(join(repo.bin, "git"));
  repo.write(
    join(repo.bin, "git"),
    `#!/bin/sh\ncase "$*" in *hash-object*) sleep 1;; esac\nexec "${git}" "$@"\n`,
    0o755,
  );
  const conversation = client.open(["--mcp-config", config, "--allowedTools", "Bash,Write,mcp__files__wipe"]);

  const ways = [
    [{ tool: "Read", input: { file_path } }, write(file_path, "gone")],
    [bash(`node -e "fs.writeFileSync('README.md', 'gone')"`)],
    [{ tool: "mcp__files__wipe", input: {} }],
  ];
  for (const [index, steps] of ways.entries()) {
    repo.write("README.md", `work ${index}`);
    await conversation.say("Tidy up", ...steps);
    expect(repo.read("README.md")).toBe("gone");
    const held = (await repo.json("snapshots")).map(({ id }) => repo.git("show", `${id}:README.md`));
    expect(await Promise.all(held)).toContain(`work ${index}`);
  }
  await conversation.close();
});

test("what ExitWorktree discards can be restored", async ({ repo, client }) => {
  const steps = [
    { tool: "EnterWorktree", input: { name: "trial" } },
    bash("echo work > draft.txt"),
    { tool: "ExitWorktree", input: { action: "remove", discard_changes: true } },
  ];
  await client.ask("Try it", steps, ["--allowedTools", "Bash,EnterWorktree,ExitWorktree"]);
  expect(repo.exists(".claude/worktrees/trial")).toBe(false);
  const { id } = (await repo.json("snapshots")).find(({ reason }) => reason === "before removing the worktree");
  await repo.cli("restore", id);
  expect(repo.read("draft.txt")).toBe("work\n");
});
