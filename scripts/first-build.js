// Runs before anything is built, so it is plain JavaScript and uses nothing from src/.
import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const dist = join(root, "dist");

/**
 * @param {string | undefined} name
 * @param {() => void} run
 */
export async function buildThenRun(name, run) {
  try {
    await buildOnce();
  } catch (error) {
    const cause = String(error instanceof Error ? error.message : error).split("\n")[0];
    const message = `Handover could not build itself (${cause}). Run \`npm ci\` in ${root}, or install the plugin again.`;
    if (name === "hook") return console.log(JSON.stringify({ systemMessage: message }));
    console.error(message);
    process.exitCode = 1;
    return;
  }
  run();
}

/** The hook and the server start together. One builds, and `dist` appears whole or not at all. */
async function buildOnce() {
  const { lock } = (await import("proper-lockfile")).default;
  const retries = { retries: 600, minTimeout: 100, maxTimeout: 100 };
  const release = await lock(dist, {
    realpath: false,
    stale: 8000,
    update: 2000,
    retries,
    onCompromised: console.error,
  });
  try {
    if (existsSync(dist)) return;
    const staging = `${dist}.staging`;
    rmSync(staging, { recursive: true, force: true });
    await (await import("./bundle.js")).bundle(staging);
    renameSync(staging, dist);
  } finally {
    await release();
  }
}
