// The real `gh` and `glab`, each against a mock of its forge on loopback.
import { join } from "node:path";
import { describe, expect } from "vitest";
import { addRemote, Checkout } from "../harness/clones.ts";
import { test } from "../harness/fixtures.ts";
import { Mcp } from "../harness/mcp.ts";
import { startMock } from "./mocks.ts";

const PROGRAMS = ["gh", "glab"];

test.for(PROGRAMS)(
  "%s gives every page of issues, opens a pull request once, and is named when logged out",
  async (program, { repo }) => {
    const forge = await startMock(repo, program);
    const bare = await addRemote(repo);
    await repo.git("remote", "set-url", "origin", `${forge.site}/ann/shop.git`);
    await repo.git("config", "remote.origin.pushurl", bare.root);

    const jobs = await repo.json("job", "import", "--issues");
    expect([jobs.length, jobs.at(-1)]).toMatchObject([
      230,
      { id: "issue-230", subject: "Issue 230", description: "> Text" },
    ]);
    expect(await repo.json("job", "import", "--issues")).toEqual([]);
    const mcp = await Mcp.start(repo);
    expect(await mcp.call("job", { action: "import", issues: true })).toContain("230 open issues have a job already");
    await repo.cli("job", "claim", "issue-3", "--pid", String(process.pid));
    await repo.git("switch", "--quiet", "--create", "fix");
    repo.write("a.js", "a");
    await repo.save({ summary: "half", nextSteps: ["Finish"] });

    forge.isLoggedIn = false;
    expect((await repo.handover(["done", "--pr"])).stderr).toContain(`Run \`${program} auth login\``);
    forge.isLoggedIn = true;
    const title = "--web $(id) 'é\"";
    const { pullRequest } = await repo.json("done", "--pr", `--summary=${title}`);
    expect(pullRequest.url).toMatch(/^http:.*\/1$/);
    expect((await repo.json("done", "--pr")).pullRequest).toMatchObject({ url: pullRequest.url, isReused: true });
    expect(forge.pulls).toEqual([
      {
        title,
        on: "ann/shop",
        from: "ann/shop",
        head: "fix",
        base: "main",
        body: expect.stringMatching(/^## Goal\n\n- Resolve issue #3[\s\S]*Closes #3/),
      },
    ]);
    expect(await bare.git("log", "--format=%s", "fix")).toBe(`${title}\ninitial`);
  },
);

/** Ann's project and Bob's fork as bare repositories, which git reaches by the forge's URLs. The clone has no remote. */
async function withFork(repo, program, files = {}) {
  const forge = await startMock(repo, program);
  await repo.git("config", "--global", `url.${repo.home}/.insteadOf`, `${forge.site}/`);
  await repo.commit("Set up", files);
  const [ann, bob] = ["ann", "bob"].map((owner) => new Checkout(repo, join(repo.home, owner, "shop.git")));
  for (const { root } of [ann, bob]) await repo.git("clone", "--quiet", "--bare", ".", root);
  await repo.git("switch", "--quiet", "--create", "fix");
  const git = async (...commands) => {
    for (const command of commands)
      await repo.git(
        ...command.replace(/\b(ANN|BOB)\b/, (owner) => `${forge.site}/${owner.toLowerCase()}/shop.git`).split(" "),
      );
  };
  return { forge, ann, bob, git };
}

async function finish(repo, ...flags) {
  repo.write("a.js", "a");
  return (await repo.json("done", "--pr", "--summary", "Fix", ...flags)).pullRequest;
}

const LAYOUTS = {
  "origin is the fork, with no remote for the project": ["remote add origin BOB"],
  "origin is the fork, and the program's default": [
    "remote add origin BOB",
    "remote add upstream ANN",
    "config remote.origin.gh-resolved base",
    "config remote.origin.glab-resolved base",
  ],
  "remote.pushDefault is the fork": ["remote add origin ANN", "remote add mine BOB", "config remote.pushDefault mine"],
  "the branch was pushed to the fork": ["remote add origin ANN", "remote add mine BOB", "push -q -u mine fix"],
  "the branch's pushRemote is the fork's URL": ["remote add origin ANN", "config branch.fix.pushRemote BOB"],
  "origin's pushurl is the fork": ["remote add origin ANN", "config remote.origin.pushurl BOB"],
};

describe.for(PROGRAMS)("%s", (program) => {
  test.for(Object.keys(LAYOUTS))(
    "where %s, the pull request is on the project, takes its base, and is found again",
    async (layout, { repo }) => {
      const { forge, ann, bob, git } = await withFork(repo, program);
      await git(...LAYOUTS[layout]);
      const newer = await ann.git("commit-tree", "-m", "Newer than the fork", "-p", "main", "main^{tree}");
      await ann.git("update-ref", "refs/heads/main", newer);
      const remotes = await repo.git("remote");

      const pull = await finish(repo, "--update");
      expect(pull).toMatchObject({ head: "bob:fix", upstream: "ann/shop", isReused: false });
      expect((await repo.json("done", "--pr")).pullRequest).toMatchObject({ url: pull.url, isReused: true });
      expect(forge.pulls).toMatchObject([{ on: "ann/shop", from: "bob/shop", head: "fix", base: "main" }]);
      expect([await bob.git("rev-parse", "fix^2"), await ann.git("branch", "--list", "fix")]).toEqual([newer, ""]);
      expect(await repo.git("remote")).toBe(remotes);
    },
  );

  test.for([
    ["ann/shop", "ANN"],
    ["bob/shop", "BOB"],
  ])("from %s, another's branch of the same name is not ours, nor is another base", async ([from, url], { repo }) => {
    const { forge, git } = await withFork(repo, program);
    await git(`remote add origin ${url}`);
    const others = ["ann/shop", "bob/shop", "eve/shop"].filter((name) => name !== from);
    forge.pulls.push(...others.map((name) => ({ on: "ann/shop", from: name, head: "fix", base: "main" })), {
      on: "ann/shop",
      from,
      head: "fix",
      base: "release",
    });
    expect(await finish(repo)).toMatchObject({ url: expect.stringMatching(/\/4$/), isReused: false });
    expect((await repo.json("done", "--pr")).pullRequest).toMatchObject({
      url: expect.stringMatching(/\/4$/),
      isReused: true,
    });
  });

  test("a pull request into a branch that only the fork has stays in the fork", async ({ repo }) => {
    const { forge, git } = await withFork(repo, program);
    await git("remote add origin BOB", "push -q origin main:stack");
    await finish(repo, "--base", "stack");
    expect(forge.pulls).toMatchObject([{ on: "bob/shop", from: "bob/shop", head: "fix", base: "stack" }]);
  });

  test("a fork imports the project's issues, and closes only those", async ({ repo }) => {
    const { forge, git } = await withFork(repo, program);
    await git("remote add origin BOB", "config remote.origin.gh-resolved base");
    const linked = { "bob/shop": 1, "ann/old-name": 2 };
    for (const [name, number] of Object.entries(linked)) {
      await repo.succeed(["job", "import", "-"], { input: JSON.stringify([{ id: `old-${number}`, subject: name }]) });
      const file = `.git/handover/jobs/old-${number}.md`;
      repo.write(
        file,
        repo.read(file).replace(/^- \*\*Status.*/m, `$&\n- **Issue**: ${forge.site}/${name}/issues/${number}`),
      );
    }
    const jobs = await repo.json("job", "import", "--issues");
    expect(jobs).toHaveLength(229);
    expect(jobs.slice(0, 2)).toMatchObject([
      { id: "issue-1", issue: expect.stringContaining("/ann/shop/") },
      { id: "issue-3" },
    ]);

    const closed = [];
    for (const id of ["old-1", "old-2", "issue-3"]) {
      await repo.cli("job", "claim", id, "--pid", String(process.pid));
      closed.push(/Closes.*/.exec((await finish(repo, "--dry-run")).body)?.[0]);
      await repo.cli("job", "drop", id);
    }
    expect(closed).toEqual([undefined, "Closes #2", "Closes #3"]);
  });

  test.for([200_000, 1_200_000])(
    "a template of %d characters makes a body that the forge takes",
    async (size, { repo }) => {
      const path = { gh: ".github/pull_request_template.md", glab: ".gitlab/merge_request_templates/Default.md" }[
        program
      ];
      const { forge, git } = await withFork(repo, program, {
        [path]: `## Summary\n\n${"- [ ] Checked this\n".repeat(size / 19)}`,
      });
      await git("remote add origin BOB");
      const { body } = await finish(repo);
      expect(forge.pulls[0].body === body).toBe(true);
      expect(body.length).toBeGreaterThan(Math.min(size, forge.maxBody) - 100);
      expect(body.slice(-300)).toMatch(/Checked this\n\n- Fix\n\n## Verified/);
      expect(body.includes("template is left out")).toBe(size > forge.maxBody);
    },
  );
});
