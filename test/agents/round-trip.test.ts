import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { FREE_HAND } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { importJobs } from "../harness/jobs.ts";
import { ours, write } from "../harness/model.ts";
import { CLI, until } from "../harness/sandbox.ts";
import { Terminal } from "../harness/terminal.ts";
import { startAgent } from "./agent.ts";
import { CLIENTS, RESETS_AT } from "./clients.ts";

const NAMES = Object.keys(CLIENTS);
const LIMIT = { error: { status: 429, type: "rate_limit_error", message: "You have hit your usage limit" } };
const REQUEST = 'Build the cart. Never touch @README.md, `$(touch pwned)` or "ü" <b>';

async function claudeWorksAndStops(repo, client) {
  await repo.save({ summary: "start", goal: "Ship the shop", learnings: [{ text: "Prices are in cents" }] });
  await client.ask(REQUEST, [write(repo.path("cart.js"), "cart"), LIMIT], FREE_HAND);
  // The headless client stands in for a person's session. A script's work would not lead.
  await repo.settle();
  const projects = join(repo.home, ".claude/projects");
  for (const name of readdirSync(projects, { recursive: true }).filter((each) => each.endsWith(".jsonl")))
    repo.write(join(projects, name), repo.read(join(projects, name)).replaceAll('"sdk-cli"', '"cli"'));
  rmSync(repo.path(".git/handover/checkpoints"), { recursive: true, force: true });
}

async function claudeIsTold(client) {
  await client.ask(
    "continue",
    [ours("save", { summary: "back" })],
    ["--allowedTools", "mcp__plugin_handover_handover__save"],
  );
  return client.model.turns[0].text;
}

test.for(NAMES)(
  "with no set-up, `continue` tells %s, and its work and its limit come back",
  async (name, { repo, client }) => {
    const agent = await startAgent(repo, name);
    await claudeWorksAndStops(repo, client);

    agent.script(agent.plan("Test the tax"), agent.write(repo.path("tax.js"), "tax"), agent.limit);
    const terminal = Terminal.run(repo, process.execPath, [CLI, "continue", "--in", name, "--", ...agent.onTerminal]);
    await terminal.shows(/limit|quota/i);
    await until("the limit", () => agent.turns.length > 2);
    expect(agent.turns[0].replaceAll("\\@", "@")).toContain(REQUEST);
    expect(agent.turns[0]).toMatch(/Prices are in cents[\s\S]*stopped by a usage limit[\s\S]*cart\.js/);
    expect([agent.turns[0].includes("# Shop"), repo.exists("pwned")]).toEqual([false, false]);

    // It is still open. Gemini CLI first asks what to do about the limit.
    const row = await until("its session", async () => {
      if (name === "gemini" && (await terminal.screen()).includes("Stop")) terminal.press("2");
      return (await repo.json("sessions")).find((each) => each.agent === name && each.ending.kind === "limit");
    });
    if (name !== "gemini") expect(Date.parse(row.ending.resetsAt)).toBe(RESETS_AT * 1000);
    expect((await repo.json("digest", row.id)).userWords.map(({ text }) => text)).toEqual([REQUEST, "Continue."]);
    expect(await repo.json("why", "tax.js")).toMatchObject({ changes: [{ session: row.id }] });
    expect(await repo.cli("recall", "Test the tax")).toContain("session");

    expect(await claudeIsTold(client)).toMatch(
      /stopped by a usage limit[\s\S]*- Build the cart[\s\S]*Test the tax[\s\S]*cart\.js\n- tax\.js/,
    );
    expect(await repo.git("status", "--porcelain")).toBe("");
  },
);

test.for(NAMES)(
  "once installed, %s is told at its start, is guarded, holds a job while it lives, and hands over",
  async (name, { repo, client }) => {
    const agent = await startAgent(repo, name);
    await repo.cli("install", "--agent", name);
    await claudeWorksAndStops(repo, client);
    await importJobs(repo, [
      { id: "a", subject: "Tax" },
      { id: "b", subject: "Mail" },
    ]);
    repo.write("README.md", "the user's draft");

    const statuses = async () => (await repo.json("job", "list")).slice(0, 2).map(({ status }) => status);
    let claimed: unknown;
    await agent.run(
      "Add the tax",
      agent.shell("git checkout -- README.md"),
      agent.shell(`node ${CLI} done --pr`),
      agent.shell(`node ${CLI} job claim b`),
      agent.ours("job", { action: "claim", id: "a" }),
      agent.plan("Test the tax"),
      agent.write(repo.path("tax.js"), "tax"),
      agent.ours("save", { summary: "tax", learnings: [{ text: "Tax is added last" }] }),
      async () => {
        claimed = await statuses();
        return agent.write(repo.path("mail.js"), "mail");
      },
      agent.limit,
    );

    expect(agent.turns[0]).toMatch(/Prices are in cents[\s\S]*Build the cart[\s\S]*cart\.js/);
    expect(agent.turns[2]).toContain("can't ask the user from here");
    expect([claimed, await statuses()]).toEqual([
      ["claimed", "claimed"],
      ["open", "open"],
    ]);
    expect(await repo.git("show", "--format=%s", "--name-only")).toBe(
      "wip: handover — tax\n\n.claude/handover.md\ncart.js\ntax.js",
    );
    expect((await repo.json("job", "show", "a")).state.tasks).toMatchObject([{ subject: "Test the tax" }]);
    await repo.cli("restore", "README.md");
    expect(repo.read("README.md")).toBe("the user's draft");

    await until(
      "the checkpoint",
      async () => (await repo.run("grep", ["-rl", "mail.js", ".git/handover/checkpoints"])).code === 0,
    );
    expect(await claudeIsTold(client)).toMatch(/Tax is added last[\s\S]*Add the tax[\s\S]*mail\.js/);
    expect(await repo.git("ls-files", "mail.js")).toBe("mail.js");
    const { checks } = JSON.parse((await repo.handover(["doctor", "--json"])).stdout);
    expect(checks.filter((check) => [name, "log"].includes(check.name)).map(({ detail }) => detail)).toEqual([
      "no errors this week",
      name === "codex" ? "its hooks are not trusted yet" : "set up",
    ]);
  },
);

test.for(NAMES)(
  "in %s on a terminal, the brief comes once, and the person's command hands over",
  async (name, { repo }) => {
    const agent = await startAgent(repo, name);
    await repo.save({ summary: "start", goal: "Ship the shop", learnings: [{ text: "Prices are in cents" }] });
    await repo.cli("install", "--agent", name);
    agent.script({ text: "I am ready." }, agent.ours("save", { summary: "by hand" }), { text: "It is saved." });
    const terminal = Terminal.run(repo, process.execPath, [CLI, "continue", "--in", name, "--", ...agent.onTerminal]);
    await terminal.shows("I am ready.");
    expect(agent.turns[0].match(/Prices are in cents/g)).toHaveLength(1);

    terminal.press(`${name === "codex" ? "$" : "/"}handover the tests`);
    await terminal.shows("handover the tests");
    await until("the prompt to be sent", async () => {
      await new Promise((wake) => setTimeout(wake, 500)); // An Enter straight after other keys is taken for a paste.
      return agent.turns.length > 1 || terminal.press("\r");
    });
    await terminal.shows("It is saved.");
    expect(agent.turns[1]).toMatch(/Hand this session over[\s\S]*What deserves an entry/);
    expect(await repo.git("log", "-1", "--format=%s")).toBe("wip: handover — by hand");
  },
);

test.for(["gemini", "opencode"])(
  "%s at a limit offers the way to another agent, and is listed as waiting",
  async (name, { repo }) => {
    const agent = await startAgent(repo, name);
    repo.write(join(repo.bin, "claude"), "", 0o755);
    await repo.cli("install", "--agent", name);
    agent.script(agent.write(repo.path("tax.js"), "tax"), { ...agent.limit, headers: { "retry-after-ms": 3_600_000 } });
    const terminal = Terminal.run(
      repo,
      join(repo.bin, name),
      name === "gemini" ? ["--yolo", "-i", "Tax"] : ["--prompt", "Tax"],
    );
    await until("the offer", async () => {
      const screen = await terminal.screen();
      if (screen.includes("2. Stop")) terminal.press("2");
      return screen.includes("To go on in Claude Code");
    });
    expect(await until("the checkpoint", async () => /live, .*/.exec(await repo.cli("sessions"))?.[0])).toContain(
      "usage limit",
    );
  },
);

test("Codex asks the person to trust the hooks, and doctor sees when they have", async ({ repo }) => {
  const agent = await startAgent(repo, "codex");
  await repo.save({ summary: "start", learnings: [{ text: "Prices are in cents" }] });
  await repo.cli("install", "--agent", "codex");
  const terminal = Terminal.run(repo, join(repo.bin, "codex"), ["--no-daemon", "Tax"]);
  await until("the first request", async () => {
    const screen = await terminal.screen();
    if (screen.includes("2. Trust all")) terminal.press(screen.includes("› 2.") ? "\r" : "2");
    return agent.turns.length > 0;
  });
  expect(agent.turns[0]).toContain("Prices are in cents");
  expect((await repo.handover(["doctor"])).stdout).toMatch(/ok +codex +set up/);
});
