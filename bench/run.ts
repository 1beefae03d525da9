// Usage: npm run bench -- [SUITE…] [--sessions FOLDER]

import { cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { Sandbox } from "../test/harness/sandbox.ts";
import { digest, sessionList } from "./digest.ts";
import { hooks } from "./hooks.ts";
import { jobs } from "./jobs.ts";
import { brief, ledger } from "./knowledge.ts";
import type { Figure, Suite } from "./measure.ts";
import { mod } from "./mod.ts";
import { otherAgents } from "./other-agents.ts";
import { recovery } from "./recovery.ts";
import { snapshot } from "./snapshot.ts";
import { statusline } from "./statusline.ts";
import { sync } from "./sync.ts";

const SUITES: Record<string, Suite> = {
  statusline,
  mod,
  hooks,
  snapshot,
  brief,
  recovery,
  jobs,
  sync,
  ledger,
  digest,
  sessions: sessionList,
  agents: otherAgents,
};

function describe({ what, value, unit, limit, detail = "" }: Figure): string {
  const verdict = limit === undefined ? "" : `${value <= limit ? "within" : "OVER"} ${limit}${unit}`;
  return `  ${what.padEnd(58)}${`${value.toFixed(unit === " MB" ? 0 : 2)}${unit}`.padStart(9)}  ${verdict.padEnd(14)}${detail}`;
}

const { values, positionals } = parseArgs({ options: { sessions: { type: "string" } }, allowPositionals: true });
const sessions = values.sessions && resolve(process.env.INIT_CWD ?? ".", values.sessions);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
console.log(
  sessions
    ? "Large transcripts repeat real sessions."
    : "Large transcripts are generated; --sessions FOLDER makes them from real ones.",
);

for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  const suite = SUITES[name];
  if (!suite) throw new Error(`There is no suite "${name}". The suites are ${Object.keys(SUITES).join(", ")}.`);
  const box = new Sandbox();
  console.log(name);
  try {
    for await (const figure of suite({ box, sessions })) {
      console.log(describe(figure).trimEnd());
      if (!(figure.value <= (figure.limit ?? Number.POSITIVE_INFINITY))) process.exitCode = 1;
    }
  } finally {
    await box.dispose();
  }
}
