import { join } from "node:path";
import { expect } from "vitest";
import { addRemote, type Checkout } from "./clones.ts";
import type { Sandbox } from "./sandbox.ts";

export const CART = { summary: "cart", goal: "Ship the cart", nextSteps: ["Ask Ann"] };

const GH = `#!/bin/sh
case "$2" in
view) exit 1 ;;
create) cat >/dev/null; echo https://github.test/pull/1 ;;
esac
`;

/** Gives the project a remote, and a script in the place of `gh`. */
export async function addForge(repo: Sandbox): Promise<Checkout> {
  repo.write(join(repo.bin, "gh"), GH, 0o755);
  repo.configure({ forge: "github" });
  return addRemote(repo);
}

export async function subjects(place: Sandbox | Checkout, ...range: string[]): Promise<string[]> {
  return (await place.git("log", "--format=%s", ...range, "--")).split("\n");
}

export async function handOver(place: Sandbox | Checkout, file: string, change: object = CART): Promise<void> {
  place.write(file, file);
  await place.save(change);
}

export const WIP = "wip: handover — cart";
export const addHook = (repo, name, script) => repo.write(`.git/hooks/${name}`, `#!/bin/sh\n${script}\n`, 0o755);
export const branch = (place, ...args) => place.git("switch", "--quiet", ...args);
export const failure = async (repo, ...args) => {
  const before = await repo.git("for-each-ref", "refs/heads");
  const { code, stderr } = await repo.handover(args);
  expect([code, await repo.git("for-each-ref", "refs/heads")]).toEqual([1, before]);
  return stderr;
};
