// How well a session is matched to its work, with the commits of real pull requests standing in for sessions.
// Usage: npm run bench:overlap -- REPOSITORY…
// A pull request's last commit belongs to the work of those before it. The next pull request's first commit does not.
import { resolve } from "node:path";
import { overtakes, sharesFiles, sharesWords } from "../src/core/work/doing.ts";
import { newWork } from "../src/core/work/work.ts";
import { Sandbox } from "../test/harness/sandbox.ts";

const repositories = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? ".", path));
if (repositories.length === 0) throw new Error("Usage: npm run bench:overlap -- REPOSITORY…");
const box = new Sandbox();
const [same, other]: [Record<string, boolean>[], Record<string, boolean>[]] = [[], []];

for (const repository of repositories) {
  const log = (...args: string[]) => box.check("git", ["-C", repository, "log", "--no-renames", ...args]);
  const merges = await log("--merges", "--grep=^Merge pull request", "--max-count=400", "--format=%H", "HEAD");
  let next: { said: string; files: string[] } | undefined;
  for (const merge of merges.split("\n").filter(Boolean)) {
    const rows = await log("--no-merges", "--reverse", "--name-only", "--format=%x01%s", `${merge}^1..${merge}^2`);
    const commits = rows
      .split("\x01")
      .slice(1)
      .map((row) => {
        const [said = "", ...files] = row.split("\n").filter(Boolean);
        return { said, files };
      });
    const before = commits.slice(0, -1);
    if (before.length > 0 && before.length < 10 && next) {
      const work = newWork("w", before.map(({ said }) => said).join("\n"), {
        files: before.flatMap(({ files }) => files),
      });
      const judge = (commit: typeof next) => {
        const doing = { said: "", files: [], ...commit, goesOn: false, commands: "" };
        return { isSure: overtakes(doing, work), byAny: sharesFiles(doing, work) || sharesWords(doing, work) };
      };
      same.push(judge(commits.at(-1)));
      other.push(judge(next));
    }
    next = commits[0];
  }
}
await box.dispose();
for (const [what, cases] of Object.entries({ "The same work": same, "Other work": other })) {
  const share = (key: string) => `${Math.round((100 * cases.filter((each) => each[key]).length) / cases.length)}%`;
  console.log(`${what} (${cases.length}): ${share("byAny")} joined, ${share("isSure")} called overtaken`);
}
