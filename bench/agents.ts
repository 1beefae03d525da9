// How much of other agents' sessions a digest keeps. Usage: npm run bench:agents -- FOLDER [--continues FOLDER]
// FOLDER holds logs, and an expected.json of {"name.log": {agent, files, messages, open_items}}, with files named from the
// session's folder. --continues names a built copy of that tool, whose reading of the same logs is scored beside ours.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import type { Digest } from "../src/core/digest/digest.ts";
import { redact } from "../src/core/text/redact.ts";
import { table } from "../src/core/text/table.ts";
import { fold } from "../src/core/text/text.ts";
import { Sandbox } from "../test/harness/sandbox.ts";

const KINDS = ["files", "messages", "open_items"] as const;
const TARGET = 0.95;

type Facts = Record<(typeof KINDS)[number], string[]>;

const { values, positionals } = parseArgs({ allowPositionals: true, options: { continues: { type: "string" } } });
if (!positionals[0]) throw new Error("Usage: npm run bench:agents -- FOLDER [--continues FOLDER]");
const fromShell = (path: string) => resolve(process.env.INIT_CWD ?? ".", path);
const folder = fromShell(positionals[0]);
const expected: Record<string, Facts & { agent: string }> = JSON.parse(
  readFileSync(join(folder, "expected.json"), "utf8"),
);
const box = new Sandbox();

async function ours(path: string): Promise<Facts> {
  const { files, userWords, openTasks }: Digest = await box.json("digest", path);
  const messages = userWords.flatMap(({ text, rewound }) => (rewound ? [] : text));
  return { files, messages, open_items: openTasks.map(({ subject }) => subject) };
}

const ASK_CONTINUES = `
  const [copy, source, originalPath, id] = process.argv.slice(2);
  const { adapters } = await import(copy + "/dist/index.js");
  const session = { id, source, originalPath, cwd: "", lines: 0, bytes: 0, createdAt: new Date(), updatedAt: new Date() };
  const { filesModified: files, recentMessages, pendingTasks: open_items } = await adapters[source].extractContext(session);
  const messages = recentMessages.filter(({ role }) => role === "user").map(({ content }) => content);
  console.log(JSON.stringify({ files, messages, open_items }));`;

/** It reads no export of OpenCode's, so that is laid out as the store of files that it does read. */
async function theirs(copy: string, agent: string, path: string): Promise<Facts> {
  const { info = { id: "none" }, messages = [] } = agent === "opencode" ? JSON.parse(readFileSync(path, "utf8")) : {};
  const store = (name: string, value: object) =>
    box.write(join(box.home, ".local/share/opencode/storage", `${name}.json`), JSON.stringify(value));
  store(`session/project/${info.id}`, info);
  for (const message of messages) {
    store(`message/${info.id}/${message.info.id}`, message.info);
    for (const part of message.parts) store(`part/${message.info.id}/${part.id}`, part);
  }
  const { stdout } = await box.run(process.execPath, [box.write("ask.mjs", ASK_CONTINUES), copy, agent, path, info.id]);
  return { files: [], messages: [], open_items: [], ...JSON.parse(stdout || "{}") };
}

/** A file counts by the end of its path, and a text by its first 80 characters. A secret in it may be redacted. */
function isKept(kind: keyof Facts, fact: string, found: Facts): boolean {
  const plain = (text: string) => (kind === "files" ? `/${text.replaceAll("\\", "/")}` : fold(redact(text)));
  return found[kind].some((text) =>
    kind === "files" ? plain(text).endsWith(plain(fact)) : plain(text).includes(plain(fact).slice(0, 80)),
  );
}

const tally = new Map<string, { all: number; ours: number; theirs: number }>();
for (const [name, facts] of Object.entries(expected)) {
  const path = join(folder, name);
  const [own, other] = await Promise.all([
    ours(path),
    values.continues ? theirs(fromShell(values.continues), facts.agent, path) : undefined,
  ]);
  for (const kind of KINDS) {
    const row = tally.get(`${facts.agent} ${kind}`) ?? { all: 0, ours: 0, theirs: 0 };
    tally.set(`${facts.agent} ${kind}`, row);
    for (const fact of facts[kind]) {
      row.all++;
      if (isKept(kind, fact, own)) row.ours++;
      else console.log(`missed in ${name}: ${kind}: ${fold(redact(fact)).slice(0, 80)}`);
      if (other && isKept(kind, fact, other)) row.theirs++;
    }
  }
}
await box.dispose();

const rows = [...tally].map(([what, row]) => [
  what,
  `${row.all}`,
  `${row.ours}`,
  values.continues ? `${row.theirs}` : "",
]);
console.log(
  table([[`${Object.keys(expected).length} logs`, "ALL", "HANDOVER", values.continues ? "CONTINUES" : ""], ...rows]),
);
process.exitCode = [...tally.values()].every(({ all, ours }) => ours >= TARGET * all) ? 0 : 1;
