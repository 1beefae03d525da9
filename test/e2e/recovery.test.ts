import { expect } from "vitest";
import { FREE_HAND } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { bash, ours, write } from "../harness/model.ts";

const REQUEST = "Mend the cart total, and never rename the API";
const work = (repo) => [
  write(repo.path("cart.js"), "1"),
  { ...bash("git add . && git commit -m 'Round last'"), text: "It is wrong because round() runs before the tax." },
  { ...bash(`node -e "require('fs').writeFileSync('prices.json', '{}')"`), text: "Next I will add coupons." },
];
const LIMIT = { error: { status: 429, type: "rate_limit_error", message: "Slow down" } };

test.for(["an answer", "/clear", "a kill", "a usage limit"])(
  "“continue” after %s knows the work",
  async (end, { repo, client }) => {
    await repo.save({ summary: "planned", nextSteps: ["Look at the cart"] });
    const steps = [
      ...work(repo),
      end === "a usage limit" ? LIMIT : { text: "Rounding is mended. Next I will add coupons." },
    ];
    if (end === "/clear") {
      const conversation = client.open(FREE_HAND);
      await conversation.say(REQUEST, ...steps);
      await conversation.say("/clear");
      await conversation.say("continue");
      await conversation.close();
    } else {
      await (end === "a kill"
        ? client.askAndKill(REQUEST, work(repo), FREE_HAND)
        : client.ask(REQUEST, steps, FREE_HAND));
      await client.ask("continue");
    }
    const told = client.model.turns[0].text;
    for (const fact of [REQUEST, "round() runs before the tax", "Look at the cart"]) expect(told).toContain(fact);
    expect(told).toMatch(
      /what comes next: .*add coupons[\s\S]*Commit \w{7}: Round last[\s\S]*Files changed\n- cart.js\n- prices.json/,
    );
  },
);

test.for([[[]], [["--fork-session"]]])(
  "a session resumed with %j is told what was handed over since",
  async ([flags], { client }) => {
    const { session_id } = await client.ask("Look around");
    await client.ask("/handover", [ours("save", { summary: "moved to cents", nextSteps: ["Mend the receipt"] })]);
    await client.ask("Go on", [], ["--resume", session_id, ...flags]);
    expect(client.model.turns[0].latest).toMatch(/moved to cents[\s\S]*Mend the receipt/);
  },
);

test("a subagent gets the standing instructions", async ({ repo, client }) => {
  await repo.save({ summary: "s", instructions: [{ text: "Never rename the API" }] });
  const isSubagent = ({ text }) => text.includes("Count the files") && !text.includes("Delegate it");
  client.model.route(isSubagent, { text: "Two." });
  await client.ask("Delegate it", [{ tool: "Agent", input: { description: "Count", prompt: "Count the files" } }]);
  expect(client.model.requests.find(isSubagent).text).toContain("Never rename the API");
});
