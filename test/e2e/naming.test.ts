import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { API_KEY } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { ScriptedModel } from "../harness/model.ts";
import { Terminal } from "../harness/terminal.ts";

const isNaming = ({ system }) => system.includes("You label a coding session");
const callsTo = (model) => model.requests.filter(isNaming);
const stateOf = (box) => join(box.home, ".claude/handover");

function playing(model) {
  model.route(isNaming, { text: '{"topics":[{"name":"by model","ids":["p1"]}]}' });
  model.script({ tool: "Read", input: { file_path: "none" }, tokens: 20_000 }, { text: "Added.", tokens: 90_000 });
  return model;
}

function changeUserSettings(box, changes) {
  const path = join(box.home, ".claude/settings.json");
  box.write(path, JSON.stringify({ ...JSON.parse(box.read(path)), ...changes }));
}

/** An interactive session in a project of its own, under the sandbox's one HOME. */
async function session(box, name, prompt, { settings = {}, config = {}, flags = [] } = {}) {
  const project = join(box.base, "work", name);
  box.write(join(project, ".claude/settings.json"), JSON.stringify(settings));
  const terminal = await Terminal.open(box, flags, 120, { project, config });
  await terminal.type(prompt);
  return terminal;
}

test("under one daemon each outline goes to its own session's gateway, and no key reaches our files", async ({
  repo,
  client,
}) => {
  client.putOnPath();
  const [first, second] = [playing(client.model), playing(new ScriptedModel())];
  repo.onDispose(() => second.close());
  changeUserSettings(repo, { env: { ANTHROPIC_BASE_URL: repo.env.ANTHROPIC_BASE_URL } });
  repo.write(join(repo.base, "planted/claude"), `#!/bin/sh\necho > ${repo.path("ran")}\n`, 0o755);
  const env = {
    ANTHROPIC_BASE_URL: await second.listen(),
    ANTHROPIC_API_KEY: "",
    ANTHROPIC_AUTH_TOKEN: "dummy-of-the-second",
    PATH: `${join(repo.base, "planted")}:${repo.bin}`,
  };

  const one = await session(repo, "one", "Add an auth cache");
  await one.shows("● auth cache");
  const two = await session(repo, "two", "Fix the invoice export", { settings: { env } });
  await Promise.all([one.shows("● by model"), two.shows("● by model")]);

  expect(callsTo(first)).toMatchObject([{ credential: API_KEY, text: expect.stringContaining("auth cache") }]);
  expect(callsTo(second)).toMatchObject([
    { credential: "Bearer dummy-of-the-second", text: expect.stringContaining("invoice export") },
  ]);
  expect(repo.exists("ran")).toBe(false);
  const files = readdirSync(stateOf(repo), { recursive: true }).filter((name) => /\.(?:json|log)$/.test(name));
  expect(files.map((name) => repo.read(join(stateOf(repo), name))).join()).not.toMatch(/dummy-of|not-a-key/);
});

test("a key that the user declined is never billed: the call uses the login, as the session does", async ({
  repo,
  client,
}) => {
  client.putOnPath();
  const model = playing(client.model);
  const login = { accessToken: "dummy-login", expiresAt: Date.now() + 864e5, scopes: ["user:inference"] };
  repo.write(join(repo.home, ".claude/.credentials.json"), JSON.stringify({ claudeAiOauth: login }), 0o600);
  const config = { customApiKeyResponses: { approved: [], rejected: [API_KEY.slice(-20)] } };

  await (await session(repo, "one", "Add an auth cache", { config })).shows("● by model");

  expect([...new Set(model.requests.map(({ credential }) => credential))]).toEqual(["Bearer dummy-login"]);
});

test.for([
  ["CLAUDE_CODE_OAUTH_TOKEN", { CLAUDE_CODE_OAUTH_TOKEN: "dummy-token" }, []],
  ["apiKeyHelper", {}, ["--settings", '{"apiKeyHelper":"echo dummy-key"}']],
])("a session on %s, which a call can't follow, keeps its local names", async ([why, env, flags], { repo, client }) => {
  client.putOnPath();
  Object.assign(repo.env, { ANTHROPIC_API_KEY: "", ...env });
  const model = playing(client.model);
  await (await session(repo, "one", "Add an auth cache", { flags })).shows("● auth cache");

  const topics = async () => (await repo.handover(["topics"], { cwd: "../one" })).stdout;
  await expect.poll(topics, { timeout: 30_000, interval: 500 }).toMatch(new RegExp(`No call is made, .*${why}`));
  expect(callsTo(model)).toEqual([]);
});

test("after `claude plugin disable` no daemon starts, and no call is made", async ({ repo, client }) => {
  client.putOnPath();
  const model = playing(client.model);
  await client.command("plugin", "disable", "handover@skills-dir");

  await (await session(repo, "one", "Add an auth cache")).shows("used (90k)");

  expect(repo.exists(join(stateOf(repo), "statusline/inbox"))).toBe(false);
  expect(await repo.json("daemon", "status")).toEqual({ running: false });
  expect(callsTo(model)).toEqual([]);
});

test("a key from the user's own apiKeyHelper serves the call too", async ({ repo, client }) => {
  client.putOnPath();
  repo.env.ANTHROPIC_API_KEY = "";
  const model = playing(client.model);
  changeUserSettings(repo, { apiKeyHelper: "echo dummy-from-helper" });

  await (await session(repo, "one", "Add an auth cache")).shows("● by model");

  expect(callsTo(model)).toMatchObject([{ credential: "dummy-from-helper" }]);
});
