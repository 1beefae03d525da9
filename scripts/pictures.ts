// Makes the pictures in assets/ from what the built product prints for a made-up session.
import { join } from "node:path";
import { importJobs, openClient } from "../test/harness/jobs.ts";
import { CHECKOUT, CLI, Sandbox, until } from "../test/harness/sandbox.ts";
import { drawLine } from "../test/harness/statusline.ts";
import { Terminal } from "../test/harness/terminal.ts";
import { Transcript } from "../test/harness/transcript.ts";
import { terminalSvg } from "./terminal-svg.ts";

const box = new Sandbox();

function save(name: string, title: string, output: string): void {
  box.write(join(CHECKOUT, "assets", `${name}.svg`), terminalSvg(title, output));
}

async function typed(command: string): Promise<string> {
  const output = await box.check(process.execPath, [CLI, ...command.split(" ")], { env: { FORCE_COLOR: "1" } });
  return `\x1b[38;5;244m$ handover ${command}\x1b[39m\n${output}`;
}

const TURNS = [
  { prompt: "Add an auth cache", topic: "auth cache", file: "src/auth/session.ts", tokens: 68_000 },
  { prompt: "Now the migrations, please", topic: "migrations", file: "db/migrations/012.sql", tokens: 130_000 },
  { prompt: "Fix the flaky cart test", topic: "flaky cart", file: "test/cart.test.ts", tokens: 164_000 },
];

try {
  await box.initRepository();
  // It ends after the files below are written, or takeover would call them changed since.
  const session = new Transcript(box.project, { id: "7c1e52aa-0000-4000-8000-000000000000", minutesAgo: -1 });
  const lines: string[] = [];
  for (const { prompt, topic, file, tokens } of TURNS) {
    session.user(prompt).tool("Read", { file_path: file }, { text: "x".repeat(tokens - session.tokens) });
    session.tokens = tokens;
    const usage = {
      session: session.id,
      transcript: session.answer("Done.").store(box),
      tokens,
      percentage: tokens / 2000,
    };
    await until(topic, async () => (await drawLine(box, usage)).includes(topic));
    lines.push(await drawLine(box, usage, {}));
  }
  save("statusline", "The statusline as a session fills", lines.join("\n"));
  save("topics", "The output of handover topics", await typed("topics"));

  box.write("test/cart.test.ts", 'it.skip("totals the cart", () => {});\n');
  session
    .todos({ "Round totals to whole cents": "in_progress", "Unskip the cart test": "pending" })
    .edit("test/cart.test.ts")
    .bash("npm test", "Exit code 1\n1 failed", true)
    .assistant({ type: "text", text: "You've hit your limit" }, { isApiErrorMessage: true, error: "rate_limit" })
    .store(box);
  const recovery = [await typed("takeover"), await typed("status")];
  save("takeover", "A session that hit a usage limit, recovered in a terminal", recovery.join("\n\n"));

  const board = [
    { id: "schema", subject: "Design the order tables", milestone: "Checkout" },
    { id: "api", subject: "Take orders over the API", milestone: "Checkout", priority: "high", after: ["schema"] },
    { id: "totals", subject: "Round totals to whole cents", milestone: "Checkout" },
    { id: "pages", subject: "Build the checkout pages", milestone: "Checkout", after: ["api"] },
    { id: "mail", subject: "Send a receipt by mail", milestone: "Receipts", after: ["schema"] },
  ];
  await importJobs(box, board);
  await box.cli("job", "done", "schema");
  for (const [id, tokens] of [
    ["api", 164_000],
    ["totals", 48_000],
  ] as const) {
    const client = await openClient(box, `job-${id}`);
    await client.run(["job", "claim", id]);
    client.session.tokens = tokens;
    const transcript = client.session.user("Work on it").answer("On it.").store(box);
    await drawLine(box, { session: client.session.id, transcript, tokens, percentage: tokens / 4000 });
  }
  const terminal = Terminal.run(box, process.execPath, [CLI, "board"]);
  await terminal.shows("q quit");
  save("board", "The live board, with two sessions at work", await terminal.screen());
} finally {
  await box.dispose();
}
