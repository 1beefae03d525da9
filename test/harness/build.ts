import type { TestProject } from "vitest/node";

/** Tests run the bundles, so they are built first. */
export async function setup(project: TestProject): Promise<void> {
  await import("../../scripts/build.js");
  // The tests of installing need to reach packages as this machine does. Only these three values are passed on.
  const {
    npm_config_registry: registry,
    npm_config_cache: cache,
    npm_config_cafile,
    NODE_EXTRA_CA_CERTS,
  } = process.env;
  project.provide("npm", { registry, cache, cafile: npm_config_cafile ?? NODE_EXTRA_CA_CERTS });
}
