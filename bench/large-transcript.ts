import { appendFileSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { MB } from "../src/core/text/units.ts";
import { CHECKOUT } from "../test/harness/sandbox.ts";
import { Transcript } from "../test/harness/transcript.ts";
import type { Setting } from "./measure.ts";

/** Repeats the sessions until the file has this size. Each round gets new ids, or the reader would pass it over. */
export function largeTranscript({ box, sessions }: Setting, megabytes: number): string {
  const texts = sessions ? realSessions(sessions) : [generatedSession(box.project)];
  const path = box.write(`../${megabytes}mb.jsonl`, "");
  for (let index = 0, size = 0; size < megabytes * MB; index++) {
    const mark = index.toString(16).padStart(4, "0");
    const text = (texts[index % texts.length] ?? "")
      .replace(/(?<="[0-9a-f]{8}-)[0-9a-f]{4}(?=-)/g, mark)
      .replace(/(?<="toolu_)\w{4}/g, mark);
    const bytes = Buffer.from(text.endsWith("\n") ? text : `${text}\n`);
    const end = bytes.indexOf("\n", megabytes * MB - size) + 1 || bytes.length;
    appendFileSync(path, bytes.subarray(0, end));
    size += end;
  }
  return path;
}

function realSessions(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter(
    (name) => name.endsWith(".jsonl") && !basename(name).startsWith("agent-"),
  );
  if (names.length === 0) throw new Error(`${folder} holds no transcripts.`);
  return names.sort().map((name) => readFileSync(join(folder, name), "utf8"));
}

/** A session that reads and edits this project's own source. */
function generatedSession(cwd: string): string {
  const session = new Transcript(cwd);
  for (const name of readdirSync(join(CHECKOUT, "src/core/document")).filter((name) => name.endsWith(".ts"))) {
    const content = readFileSync(join(CHECKOUT, "src/core/document", name), "utf8").repeat(3);
    session.tokens += 4000;
    session
      .user(`Tidy ${name}`)
      .assistant({ type: "thinking", thinking: content.slice(0, 3000) })
      .tool("Read", { file_path: name }, { text: content, details: { type: "text", file: { content } } })
      .edit(name, { originalFile: content, structuredPatch: [] })
      .bash("npm test", "12 passed")
      .answer("Done.");
  }
  return session.compact("Summary").answer("Going on.").text;
}
