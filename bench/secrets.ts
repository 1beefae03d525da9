// What a handover would leave out of real commits. Usage: npm run bench:secrets -- REPOSITORY… [--commits N]
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { secretsIn } from "../src/features/handover/commit/find-secrets.ts";
import { Sandbox } from "../test/harness/sandbox.ts";

const { values, positionals } = parseArgs({
  options: { commits: { type: "string", default: "500" } },
  allowPositionals: true,
});
if (positionals.length === 0) throw new Error("Usage: npm run bench:secrets -- REPOSITORY… [--commits N]");
const box = new Sandbox();
let [files, flagged] = [0, 0];

for (const repository of positionals.map((path) => resolve(process.env.INIT_CWD ?? ".", path))) {
  const git = (...args: string[]) => box.run("git", ["-C", repository, ...args]);
  const commits = (await git("rev-list", "--no-merges", `--max-count=${values.commits}`, "HEAD")).stdout.split("\n");
  for (const commit of commits.filter(Boolean)) {
    for (const patch of (await git("show", "--format=", "--unified=0", commit)).stdout.split(/^diff --git .*\n/m)) {
      const path = /^\+\+\+ b\/(.*)/m.exec(patch)?.[1];
      if (!path) continue;
      files++;
      for (const { what, value } of secretsIn(patch.match(/(?<=^\+)(?!\+\+ ).*/gm)?.join("\n") ?? "", path)) {
        if ((await git("grep", "--quiet", "--fixed-strings", "-e", value, `${commit}^`)).code === 0) continue;
        console.log(`${commit.slice(0, 8)} ${path}: ${what}, ${value.slice(0, 12)}…`);
        flagged++;
        break;
      }
    }
  }
}
await box.dispose();
console.log(`${flagged} of ${files} changed files would be left out.`);
