import { join } from "node:path";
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
