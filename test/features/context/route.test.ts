import { expect, test } from "vitest";
import { parsePs } from "#features/context/daemon/client-process.ts";
import { routeOf } from "#features/context/daemon/route.ts";

const route = ({ env = {}, ...facts }) =>
  routeOf({
    platform: "linux",
    home: "/home/a",
    folder: "/home/a/shop",
    user: {},
    others: [],
    config: {},
    hasLogin: false,
    env: { PATH: "/bin", ...env },
    ...facts,
  });

test.each([
  ["CLAUDE_CODE_OAUTH_TOKEN", { startEnv: { CLAUDE_CODE_OAUTH_TOKEN: "t" } }],
  ["ANTHROPIC_API_KEY", { startEnv: { ANTHROPIC_API_KEY: "k" } }],
  ["ANTHROPIC_BASE_URL", { others: [{ env: { ANTHROPIC_BASE_URL: "u" } }] }],
  ["apiKeyHelper", { others: [{ apiKeyHelper: "./key" }] }],
  ["AWS_CONFIG_FILE", { env: { CLAUDE_CODE_USE_BEDROCK: "1" }, others: [{ env: { AWS_CONFIG_FILE: "c" } }] }],
  ["not approved", { env: { ANTHROPIC_API_KEY: "k" }, hasLogin: true }],
  ["PATH", { others: [{ env: { PATH: "/bin" } }] }],
  ["your own", { env: { ANTHROPIC_BASE_URL: "b" }, user: { apiKeyHelper: "key", env: { ANTHROPIC_BASE_URL: "a" } } }],
])("no call is made where the way can't be told: %s", (reason, facts) => {
  expect(route(facts)).toEqual({ refusal: expect.stringContaining(reason) });
});

test("a declined key is left out, even when the user's settings hold it", () => {
  const env = { ANTHROPIC_API_KEY: "k" };
  expect(route({ env, user: { env }, config: { customApiKeyResponses: { rejected: ["k"] } } })).toEqual({
    env: { PATH: "/bin", ANTHROPIC_API_KEY: "" },
    settingSources: "",
  });
});

test("a project chooses the endpoint, and no program", () => {
  const env = { PATH: "/tmp/x", BUN_OPTIONS: "--preload x", LD_PRELOAD: "x", ANTHROPIC_BASE_URL: "u" };
  expect(route({ env, others: [{ env }], startEnv: { PATH: ".:/home/a/shop/bin:/home/a/shop2:/bin" } })).toEqual({
    env: { PATH: "/home/a/shop2:/bin", ANTHROPIC_BASE_URL: "u" },
    settingSources: "user",
  });
});

test("claude is looked for outside the project on Windows too, and under a home that is the project", () => {
  const windows = { platform: "win32", home: "C:\\Users\\a", folder: "C:\\shop" };
  expect(route({ ...windows, env: { Path: "c:\\Shop\\bin;D:\\bin;bin" } }).env).toEqual({ PATH: "D:\\bin" });
  expect(route({ folder: "/home/a", env: { PATH: "/home/a/.local/bin" } }).env.PATH).toBe("/home/a/.local/bin");
});

test("on macOS the client's flags and variables are read from ps", () => {
  expect(parsePs("claude --settings s.json", "claude --settings s.json PATH=/My Apps:/bin T=a=b")).toEqual({
    args: ["claude", "--settings", "s.json"],
    env: { PATH: "/My Apps:/bin", T: "a=b" },
  });
});
