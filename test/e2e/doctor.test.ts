import { join } from "node:path";
import { expect } from "vitest";
import { troubles } from "../harness/doctor.ts";
import { test } from "../harness/fixtures.ts";

test("a sound set-up has nothing to report", async ({ repo, client }) => {
  client.putOnPath();
  expect(await troubles(repo)).toEqual({ code: 0 });
});

test.for([
  [{ deniedMcpServers: [{ serverName: "plugin:handover:handover" }] }, "deniedMcpServers"],
  [{ allowedMcpServers: [{ serverName: "github" }] }, "allowedMcpServers"],
  [{ allowedMcpServers: [{ serverCommand: ["other"] }] }, "a policy denies it"],
])("doctor says that %j denies the server", async ([policy, cause], { repo, client }) => {
  client.putOnPath();
  repo.write(join(repo.home, ".claude/settings.json"), JSON.stringify(policy));
  const { code, stdout } = await repo.handover(["doctor"]);
  expect(code).toBe(1);
  expect(/^fail +server .*/m.exec(stdout)?.[0]).toContain(cause);
});
