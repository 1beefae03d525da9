import { test as base, inject } from "vitest";
import { Client } from "./client.ts";
import { Mcp } from "./mcp.ts";
import { Sandbox } from "./sandbox.ts";

/** `box` is an empty project, `repo` the same with one commit, `mcp` its server, and `client` has the plugin installed. */
export const test = base.extend<{ box: Sandbox; repo: Sandbox; client: Client; mcp: Mcp }>({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern
  box: async ({}, use) => {
    const box = new Sandbox();
    await use(box);
    await box.dispose();
  },
  repo: async ({ box }, use) => {
    await box.initRepository();
    await use(box);
  },
  mcp: async ({ repo }, use) => use(await Mcp.start(repo)),
  client: async ({ repo }, use) => {
    if (inject("isQuick")) throw new Error("A test that needs the client belongs in test/e2e.");
    await repo.cli("install");
    await use(await Client.create(repo));
  },
});
