import { KB } from "../src/core/text/units.ts";
import { CLI } from "../test/harness/sandbox.ts";
import { Transcript } from "../test/harness/transcript.ts";
import { largeTranscript } from "./large-transcript.ts";
import { type Figure, node, race, ratio, type Setting } from "./measure.ts";

const WITH_READLINE = `
  const input = require("node:fs").createReadStream(process.argv[2]);
  require("node:readline").createInterface({ input }).on("line", (line) => { try { JSON.parse(line); } catch {} });`;
const WITH_ONE_BUFFER = `
  const fs = require("node:fs"), file = fs.openSync(process.argv[2]), buffer = Buffer.allocUnsafe(1 << 24);
  for (let held = 0, read; (read = fs.readSync(file, buffer, held, 1 << 20)); ) {
    const data = buffer.subarray(0, held + read);
    let start = 0;
    for (let end; (end = data.indexOf(10, start)) !== -1; start = end + 1) try { JSON.parse(data.toString("utf8", start, end)); } catch {}
    held = data.copy(buffer, 0, start);
  }`;
const REPORT_USAGE = `
  const fs = require("node:fs");
  const bytesRead = () => (fs.existsSync("/proc/self/io") ? Number(/rchar: (\\d+)/.exec(fs.readFileSync("/proc/self/io", "utf8"))[1]) : null);
  process.on("exit", () => fs.writeSync(2, JSON.stringify({ kilobytes: process.resourceUsage().maxRSS, bytesRead: bytesRead() })));`;

export async function usageOf(
  { box }: Setting,
  args: string[],
): Promise<{ kilobytes: number; bytesRead: number | null }> {
  // Through a shell that forks, since a process inherits the peak memory of the one that it replaces.
  const command = [process.execPath, "--require", box.write("../usage.cjs", REPORT_USAGE), CLI, ...args];
  return JSON.parse((await box.run("sh", ["-c", '"$@"; true', "sh", ...command])).stderr);
}

export async function* digest(setting: Setting): AsyncGenerator<Figure> {
  const { box } = setting;
  const [small, large] = [largeTranscript(setting, 40), largeTranscript(setting, 400)];
  const times = await race(5, {
    small: node(box, [CLI, "digest", small]),
    large: node(box, [CLI, "digest", large]),
    readline: node(box, [box.write("../readline.cjs", WITH_READLINE), large]),
    tuned: node(box, [box.write("../tuned.cjs", WITH_ONE_BUFFER), large]),
  });
  yield ratio("digest of 400 MB, against readline and JSON.parse", times.large, times.readline, 0.75);
  yield ratio("the same, against a parser with one reused buffer", times.large, times.tuned);
  yield ratio("digest of 400 MB, against 40 MB", times.large, times.small, 11);
  yield {
    what: "digest of 400 MB, peak memory",
    value: (await usageOf(setting, ["digest", large])).kilobytes / KB,
    unit: " MB",
    limit: 200,
  };
}

export async function* sessionList(setting: Setting): AsyncGenerator<Figure> {
  const { box } = setting;
  let bytes = 0;
  for (let index = 0; index < 1000; index++) {
    const session = new Transcript(box.project).user(`Task ${index}`);
    for (let call = 0; call < 100; call++) session.bash("npm test", "passed\n".repeat(1200));
    session.answer("Done.").store(box);
    bytes += session.text.length;
  }
  const { bytesRead } = await usageOf(setting, ["sessions", "--json"]);
  if (bytesRead === null) return console.log("Bytes read are measured on Linux only.");
  yield {
    what: "sessions over 1,000 transcripts of 1 MB, share read",
    value: (100 * bytesRead) / bytes,
    unit: "%",
    limit: 10,
  };
}
