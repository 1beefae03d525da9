// Where `--pr` pushes and what it writes, with a script in the place of `gh` that can't say what is a fork.
import { join } from "node:path";
import { expect } from "vitest";
import { addressOf, namesHost } from "#core/forge/address.ts";
import { pullBody } from "#features/finish/pull-body.ts";
import { addRemote, Checkout } from "../../harness/clones.ts";
import { test } from "../../harness/fixtures.ts";

const GH = `#!/bin/sh
if [ "$1 $2" = "pr create" ]; then
  cat >"$HOME/body"; echo "$* token=$GH_ENTERPRISE_TOKEN" >"$HOME/created"; echo https://github.test/pull/1
fi
`;
const inHome = (repo, name) => repo.read(join(repo.home, name));
const branchesOf = async (place) => (await place.git("branch", "--format=%(refname:short)")).split("\n");

/** On the branch `fix`, with work to commit. `origin` and `mine` are bare repositories, and MINE is the path of `mine`. */
async function arrange(repo, ...commands) {
  const origin = await addRemote(repo);
  const mine = new Checkout(repo, join(repo.home, "mine.git"));
  await repo.git("clone", "--quiet", "--bare", ".", mine.root);
  await repo.git("remote", "add", "--fetch", "mine", mine.root);
  repo.write(join(repo.bin, "gh"), GH, 0o755);
  repo.configure({ forge: "github" });
  await repo.git("switch", "--quiet", "--create", "fix");
  for (const command of commands) await repo.git(...command.split(" ").map((word) => word.replace("MINE", mine.root)));
  repo.write("a.js", "a");
  return { origin, mine };
}

const DONE = ["done", "--pr", "--summary", "Fix"];

test.for([
  ["nothing is set", [], "origin", "fix"],
  ["it was pushed with -u", ["push -q -u mine fix"], "mine", "fix"],
  ["its remote is a URL", ["push -q -u MINE fix"], "mine", "fix"],
  ["its pushRemote is a URL", ["config branch.fix.pushRemote MINE", "config remote.pushDefault origin"], "mine", "fix"],
  ["pushDefault is set", ["branch -u origin/main", "config remote.pushDefault mine"], "mine", "fix"],
  ["push.default is upstream", ["push -q -u mine fix:other", "config push.default upstream"], "mine", "other"],
  ["push.default is current", ["branch -u mine/main", "config push.default current"], "mine", "fix"],
  ["a refspec renames it", ["config remote.origin.push +refs/heads/*:refs/heads/bob/*"], "origin", "bob/fix"],
  ["it follows a local branch", ["branch -u main"], "origin", "fix"],
  ["it started from origin's main", ["branch -u origin/main"], "origin", "fix"],
  ["it started from upstream's main", ["remote rename mine upstream", "branch -u upstream/main"], "origin", "fix"],
])("a branch is pushed where git sends it when %s", async ([, commands, remote, name], { repo }) => {
  const places = await arrange(repo, ...commands);
  await repo.cli(...DONE);
  expect(await places[remote].git("rev-parse", name)).toBe(await repo.git("rev-parse", "HEAD"));
  expect((await branchesOf(places[remote])).sort()).toEqual([name, "main"].sort());
  expect(await branchesOf(places[remote === "mine" ? "origin" : "mine"])).toEqual(["main"]);
  expect(inHome(repo, "created")).toContain(`--head=${name} --base=main`);
});

test("a branch that followed nothing follows what was pushed", async ({ repo }) => {
  await arrange(repo);
  await repo.cli(...DONE);
  expect(await repo.git("rev-parse", "--abbrev-ref", "@{upstream}")).toBe("origin/fix");
});

test.for([
  ["onto the base", ["branch -u origin/main", "config push.default upstream"], /straight onto main.*--unset-upstream/],
  ["to one of two remotes", ["branch -u mine/main"], /mine or to origin.*branch.fix.pushRemote REMOTE/],
  ["to a remote that is gone", ["config remote.pushDefault gone"], /"gone", which is no remote/],
  ["to what is no branch", ["config remote.origin.push HEAD:refs/for/main"], /refs\/for\/main.*needs a branch/],
])("a push %s stops before anything has changed", async ([, commands, message], { repo }) => {
  await arrange(repo, ...commands);
  const before = await repo.git("for-each-ref");
  expect(await repo.handover(DONE)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  expect(await repo.git("for-each-ref")).toBe(before);
});

test("a commit that the user makes while the base is fetched is not pushed", async ({ repo }) => {
  const { origin } = await arrange(repo);
  const git = `env -u GIT_DIR git -C "${repo.project}"`;
  const meddle = `test "$(${git} log -1 --format=%s)" = Fix && ${git} commit -q --allow-empty -m Later >&2; git upload-pack`;
  await repo.git("config", "remote.origin.uploadpack", meddle);
  await repo.cli(...DONE);
  expect(await origin.git("log", "--format=%s", "fix")).toBe("Fix\ninitial");
  expect(await repo.git("log", "--format=%s", "fix")).toBe("Later\nFix\ninitial");
});

test.for([
  ["a short name", "gh:ann/shop", { "https://github.com/": "gh:" }],
  ["a URL that leads to a folder", "https://github.com/ann/shop.git", { HOME: "https://github.com/ann/shop.git" }],
  ["an SSH alias", "git@github-work:ann/shop.git", {}],
])("the forge of a remote that is spelled as %s is found", async ([, url, rewrites], { repo }) => {
  const { origin } = await arrange(repo, `remote set-url origin ${url}`);
  repo.configure({});
  repo.write(join(repo.bin, "ssh"), '#!/bin/sh\ntest "$1" = -G && echo hostname ssh.github.com\n', 0o755);
  // No protocol but `file` is allowed, so that nothing leaves the machine.
  repo.env.GIT_ALLOW_PROTOCOL = "file";
  await repo.git("config", "remote.origin.pushurl", origin.root);
  for (const [to, from] of Object.entries(rewrites))
    await repo.git("config", `url.${to.replace("HOME", origin.root)}.insteadOf`, from);
  await repo.cli(...DONE);
  expect(inHome(repo, "created")).toContain("--repo=github.com/ann/shop ");
});

test("where the forge doesn't say what is a fork, the remotes do, and no password or token goes astray", async ({
  repo,
}) => {
  const fork = "https://bob:hunter2@github.test/bob/shop";
  const { origin, mine } = await arrange(repo, "remote set-url origin https://github.test/ann/shop");
  await repo.git("config", `url.${origin.root}.insteadOf`, "https://github.test/ann/shop");
  await repo.git("config", `url.${mine.root}.insteadOf`, fork);
  await repo.git("config", "branch.fix.pushRemote", fork);
  repo.env.GH_ENTERPRISE_TOKEN = "for-another-host";
  expect((await repo.handover(DONE)).stdout).toContain(
    "Pushed fix to https://github.test/bob/shop. Opened a pull request into main of ann/shop",
  );
  expect(inHome(repo, "created")).toMatch(/--repo=github.test\/ann\/shop .*--head=bob:fix --base=main token=\n/);
});

test.for([
  [{ ".github/PULL_REQUEST_TEMPLATE.md": "Chosen", "docs/pull_request_template.md": "Other" }, true],
  [{ ".github/PULL_REQUEST_TEMPLATE/only.md": "Chosen" }, true],
  [{ ".github/PULL_REQUEST_TEMPLATE/a.md": "Chosen", ".github/PULL_REQUEST_TEMPLATE/b.md": "Other" }, false],
])("the template among %j is used: %s", async ([files, isUsed], { repo }) => {
  await repo.commit("Add templates", files);
  await arrange(repo);
  const { body } = (await repo.json(...DONE, "--dry-run")).pullRequest;
  expect([body.includes("Chosen"), body.includes("Other")]).toEqual([isUsed, false]);
});

const FINISHING = { archived: { goal: "Round the totals" }, subject: "Round", verified: "npm test" };
const REST = "## Review\n\nNone.\n\n## Suppressions\n\nNone.\n";
const bodyOf = (template, fits = () => true, finishing = FINISHING) =>
  pullBody({ finishing, known: new Set(), issue: 3, template }, fits);

test("each part goes under the heading that asks for it, and no box is ticked", () => {
  const template =
    "---\r\nname: Change\r\n---\r\n<!--\r\n# Summary\r\n-->\r\n## Type of change\r\n- [ ] Fix\r\n## 📝 Description\r\n### Related issue\r\n**How was this tested?**\r\n";
  expect(bodyOf(template)).toBe(
    `<!--\n# Summary\n-->\n\n## Type of change\n- [ ] Fix\n\n## 📝 Description\n\n- Round the totals\n\n### Related issue\n\nCloses #3\n\n**How was this tested?**\n\n\`npm test\` passed.\n\n${REST}`,
  );
});

test.for([
  ["/merge\n/label ~bug", "\\/merge\n/label ~bug"],
  ["For example: Fixes #123", "For example: Fixes `#123`"],
  ["```\n## Summary", "```\n## Summary\n```"],
  ["<!-- Say why", "<!-- Say why\n-->"],
])("the template %j neither acts for the user nor swallows what follows", ([template, shown]) => {
  expect(bodyOf(template)).toBe(
    `## Goal\n\n- Round the totals\n\n${shown}\n\n## Verified\n\n\`npm test\` passed.\n\n${REST}\nCloses #3\n`,
  );
});

test("a body that is too long keeps each of its parts, and the issue that it closes", () => {
  const finishing = { ...FINISHING, verified: "x".repeat(100_000), verdicts: Array(50).fill("*".repeat(400)) };
  const body = bodyOf("Read this.\n".repeat(10_000), ({ length }) => length <= 10_000, finishing);
  expect(body.length).toBeLessThanOrEqual(10_000);
  expect(body).toMatch(/Round the totals[\s\S]*passed[\s\S]*And \d+ more[\s\S]*left out.*\n\nCloses #3\n$/);
});

test.for([
  ["127.0.0.1:3000", "http://127.0.0.1:3000/ann/shop", true],
  ["127.0.0.1:3000", "http://127.0.0.1:4000/ann/shop", false],
  ["https://code.test:8443", "ssh://git@code.test:2222/ann/shop.git", true],
])("a login to %s is one for %s: %s", ([login, url, isSame]) => {
  expect(namesHost(login, addressOf(url))).toBe(isSame);
});
