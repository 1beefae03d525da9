// The user does something in git, in another terminal, just before each call of git that a command makes.
import { expect } from "vitest";
import { addForge, handOver, subjects } from "../../harness/finishing.ts";
import { test } from "../../harness/fixtures.ts";
import { sweep } from "../../harness/sweep.ts";

const ACTS = {
  switches: "git checkout -qf main",
  commits: "echo mine >mine.js && git add mine.js && git commit -qm mine",
  resets: "git reset -q --hard HEAD~1",
};
const COMMANDS = ["save", "unwip", "done", "done --merge", "done --pr"];

test.for(COMMANDS.flatMap((command) => Object.keys(ACTS).map((act) => [command, act])))(
  "%s finishes on its branch or stops with the cause, whenever the user %s",
  { tags: "exhaustive" },
  async ([command, act], { repo }) => {
    const remote = await addForge(repo);
    await repo.commit("on main", { "main.js": "main" });
    await repo.git("switch", "--quiet", "--create", "cart");
    await repo.commit("on cart", { "own.js": "own" });
    await handOver(repo, "one.js");
    await handOver(repo, "two.js");
    repo.write("three.js", "three");
    const FAULT_USER = `${ACTS[act]} && git rev-parse HEAD >.git/users`;
    const input = JSON.stringify({ summary: "more" });
    const filesOf = async (commit) => (await repo.git("ls-tree", "--name-only", commit)).split("\n");

    const steps = await sweep(
      repo,
      "user",
      (env) => repo.handover(command.split(" "), { env: { ...env, FAULT_USER }, input }),
      async (step, { code, stdout, stderr }) => {
        const told = `${step}\n${stdout}${stderr}`;
        const users = repo.read(".git/users").trim();
        const [main, cart] = [await subjects(repo, "main"), await subjects(repo, "cart")];
        const hasStopped = /meanwhile/.test(stdout + stderr);
        if (!hasStopped) expect(code, told).toBe(0);
        expect(await repo.git("diff", "--cached", "--name-only"), told).toBe("");

        const wasReset = act === "resets" && (await subjects(repo, users))[0] === "on main";
        expect(cart.slice(-3), told).toEqual([...(wasReset ? [] : ["on cart"]), "on main", "initial"]);
        if (command === "done --merge" && !hasStopped) expect(main, told).toContain("Ship the cart");
        else expect(main, told).toEqual(["on main", "initial"]);
        if (act === "switches" && command !== "unwip") expect(await filesOf("cart"), told).toContain("two.js");
        if (act === "commits") {
          expect(await repo.git("branch", "--contains", users, "--format=%(refname:short)"), told).toContain("cart");
          expect(await repo.git("show", "--format=", "--name-status", users), told).toBe("A\tmine.js");
        }
        if (act === "resets" && !(await filesOf(users)).includes("two.js"))
          expect(await filesOf("cart"), told).not.toContain("two.js");

        const isPushed = (await remote.git("branch", "--list", "cart")) !== "";
        expect(isPushed, told).toBe(command === "done --pr" && !hasStopped);
        const [place, branch] = isPushed ? [remote, "cart"] : [repo, "main"];
        if (!/WIP commits? stay/.test(stdout))
          expect(await place.git("log", "--patch", branch), told).not.toMatch(/wip:|Ask Ann/);
      },
    );
    expect(steps).toBeGreaterThan(10);
  },
);
