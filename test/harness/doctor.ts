import { expect } from "vitest";

/** The doctor's exit code, and each check that is not ok. */
export async function troubles(box) {
  const { code, stdout } = await box.handover(["doctor", "--json"]);
  const found = JSON.parse(stdout).checks.filter(({ state }) => state !== "ok");
  for (const { remedy } of found) expect(remedy).toBeTruthy();
  return { code, ...Object.fromEntries(found.map(({ name, state, detail }) => [name, `${state}: ${detail}`])) };
}
