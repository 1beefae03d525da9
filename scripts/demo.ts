// The whole cycle in a scratch repository: the real Claude Code, a scripted model, no account.
import chalk from "chalk";
import { Client, FREE_HAND } from "../test/harness/client.ts";
import { bash, ours, write } from "../test/harness/model.ts";
import { Sandbox } from "../test/harness/sandbox.ts";

const box = new Sandbox();

function show(title: string, text: string): void {
  console.log(
    `\n${chalk.bold(title)}\n${text
      .trim()
      .replaceAll(box.base, "<scratch>")
      .replace(/^(?=.)/gm, "  ")}`,
  );
}

/** What the client last sent to the model, less its own reminders. */
function lastToolAnswer(client: Client): string {
  return client.model.turns.at(-1)?.latest.split(/<system-reminder>|<total_tokens>/)[0] ?? "";
}

try {
  await box.initRepository({ "README.md": "# Shop\n", "cart.test.js": 'require("./cart.js").total([1, 2]);\n' });
  show("1. handover install", await box.cli("install"));
  const client = await Client.create(box);

  await client.ask(
    "Add a cart with a total",
    [write(box.path("cart.js"), "exports.items = [];\n"), bash("node cart.test.js")],
    FREE_HAND,
  );
  const change = {
    summary: "started the cart",
    goal: "A cart that totals its items",
    nextSteps: ["Write total() in cart.js", "Run node cart.test.js"],
    instructions: [{ text: "Keep prices in whole cents" }],
    deadEnds: [{ text: "Floats for prices: 0.1 + 0.2 is not 0.3" }],
  };
  await client.ask("/handover", [ours("facts"), ours("save", change)], ["--continue"]);
  show("2. A session does some work, and the user types /handover", lastToolAnswer(client));
  show("3. git log", await box.git("log", "-1", "--stat", "--format=%h %s%n%n%b"));

  const finish = write(box.path("total.js"), "exports.total = () => 0;\n");
  await client.askAndKill("continue, and put total() in a file of its own", [finish], FREE_HAND);
  const told = /# Handover: [\s\S]*?(?=\n# |<\/system-reminder>|$)/.exec(client.model.turns[0]?.text ?? "")?.[0];
  show("4. The next session starts, and its model is told", told ?? "(nothing)");
  show("5. That session is killed in mid-turn. handover sessions", await box.cli("sessions"));

  const [{ id }] = await box.json("sessions");
  const recovery = { takeover: id, summary: "moving total() to total.js", nextSteps: ["Make total() add up"] };
  await client.ask("/takeover", [ours("sessions"), ours("digest"), ours("save", recovery)]);
  show("6. A third session, and the user types /takeover", lastToolAnswer(client));
  show("7. .claude/handover.md", box.read(".claude/handover.md"));
} finally {
  await box.dispose();
}
