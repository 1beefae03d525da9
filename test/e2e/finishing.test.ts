import { expect } from "vitest";
import { CART, handOver, subjects } from "../harness/finishing.ts";
import { test } from "../harness/fixtures.ts";
import { CLI } from "../harness/sandbox.ts";
import { Terminal } from "../harness/terminal.ts";

test.for([
  ["y\r", "Merged into main", [CART.goal, "initial"]],
  ["n\r", "1 WIP commit stays", [CART.goal, "Round", "wip: handover — cart", "initial"]],
  ["\x03", "Nothing was changed", ["initial"]],
])("at a terminal, done offers one commit, and %j answers", async ([keys, told, onMain], { repo }) => {
  await repo.git("switch", "--quiet", "--create", "cart");
  await handOver(repo, "a.js");
  await repo.commit("Round", { "b.js": "b" });
  const terminal = Terminal.run(repo, process.execPath, [CLI, "done", "--merge"]);
  await terminal.shows("[y/n]");
  terminal.press(keys);
  await terminal.shows(told);
  expect(await subjects(repo, "main")).toEqual(onMain);
});
