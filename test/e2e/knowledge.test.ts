import { expect } from "vitest";
import { FREE_HAND } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { ours, write } from "../harness/model.ts";

test("a dead end that the brief has no room for reaches the model as it edits that file, and not before", async ({
  repo,
  client,
}) => {
  await repo.commit("code", { "pool.js": "const size = 4;\n" });
  await client.ask("/handover", [
    ours("save", { summary: "one", deadEnds: [{ text: "A larger pool starves the broker", files: ["pool.js:1"] }] }),
  ]);
  await repo.save({
    summary: "two",
    deadEnds: Array.from({ length: 80 }, (_, index) => ({ text: `Attempt ${index} ${"failed again ".repeat(20)}` })),
  });
  const file_path = repo.path("pool.js");
  const edit = (from, to) => ({ tool: "Edit", input: { file_path, old_string: from, new_string: to } });

  await client.ask(
    "Speed it up",
    [write(repo.path("other.js"), "1"), { tool: "Read", input: { file_path } }, edit("4", "8"), edit("8", "16")],
    FREE_HAND,
  );

  expect(client.model.turns[0].text).toContain("Cut to fit");
  expect(client.model.turns.map(({ latest }) => latest.includes("starves the broker"))).toEqual([
    false,
    false,
    false,
    true,
    false,
  ]);
});
