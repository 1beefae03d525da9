import { expect } from "vitest";
import { FREE_HAND } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { write } from "../harness/model.ts";
import { until } from "../harness/sandbox.ts";
import { Terminal } from "../harness/terminal.ts";

test("the client draws the line, a model's names arrive with no keystroke, and /compact resets them", async ({
  repo,
  client,
}) => {
  const isNaming = ({ system }) => system.includes("You label a coding session");
  let mayAnswer = false;
  client.putOnPath();
  client.model.route(isNaming, async () => {
    await until("the local name to be seen", () => mayAnswer);
    return { text: '{"topics":[{"name":"token refresh","ids":["p1"]}]}' };
  });
  client.model.script(
    { ...write(repo.path("cache.js"), "// cache\n"), tokens: 20_000 },
    { text: "Added.", tokens: 164_000 },
  );
  const terminal = await Terminal.open(repo, FREE_HAND, 110);
  await terminal.shows("no usage yet");

  await terminal.type("Add an auth cache, key sk-ant-api03-abcdefghijklmnopqrstuvwx");
  await terminal.shows(/% used \(164k\) [▒░]{20} ● setup ● auth cache/);
  mayAnswer = true;
  const line = await terminal.shows("● token refresh");

  const [call, ...others] = client.model.requests.filter(isNaming);
  expect(line).not.toContain("…");
  expect(others).toEqual([]);
  expect(call.model).toContain("haiku");
  expect(call.bytes).toBeLessThan(8000);
  expect(call.text).toContain("Add an auth cache, key [REDACTED]");
  expect(await repo.json("sessions")).toHaveLength(1);
  expect(await repo.cli("topics")).toMatch(/token refresh +144k +88%[\s\S]*1 model call, \$0\.\d+/);

  await terminal.type("/compact");
  expect(await terminal.shows(/0\.0% used|no usage yet/)).not.toContain("token refresh");
  client.model.script({ text: "Here.", tokens: 30_000 });
  await terminal.type("Now the invoice export");
  expect(await terminal.shows(/\(30k\).*● summary/)).not.toContain("token refresh");
});

test("a line that takes all the room it is given is not cut by the client", async ({ repo, client }) => {
  client.model.script({ text: "Hello.", tokens: 40_000 });
  const terminal = await Terminal.open(repo, [], 41);

  await terminal.type("Hi");

  expect(await terminal.shows("used (40k)")).toMatch(/^ +10\.0% used \(40k\) [▒░]{20}$/);
});
