import { test as base } from "vitest";
import { Client } from "./client.ts";
import { Sandbox } from "./sandbox.ts";

/** `box` is an empty project, `repo` the same with one commit, and `client` has the plugin installed. */
export const test = base.extend<{ box: Sandbox; repo: Sandbox; client: Client }>({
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
  client: async ({ repo }, use) => {
    await repo.cli("install");
    await use(await Client.create(repo));
  },
});
