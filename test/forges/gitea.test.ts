import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect } from "vitest";
import { cloneOf } from "../harness/clones.ts";
import { test } from "../harness/fixtures.ts";
import { until } from "../harness/sandbox.ts";
import { lend } from "./programs.ts";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A real server, with the user `ann` and her empty repository `shop`, and any other users. */
async function startGitea(box, ...others) {
  lend(box, "gitea", "tea");
  const port = await freePort();
  const [url, env] = [`http://127.0.0.1:${port}`, { GITEA_WORK_DIR: join(box.base, "gitea"), USER: "test" }];
  const settings = {
    "": { I_AM_BEING_UNSAFE_RUNNING_AS_ROOT: process.getuid() === 0 },
    server: { HTTP_ADDR: "127.0.0.1", HTTP_PORT: port, ROOT_URL: url, DISABLE_SSH: true, OFFLINE_MODE: true },
    database: { DB_TYPE: "sqlite3" },
    security: { INSTALL_LOCK: true },
    "cron.update_checker": { ENABLED: false },
  };
  const rows = Object.entries(settings).flatMap(([name, keys]) => [
    name && `[${name}]`,
    ...Object.entries(keys).map((pair) => pair.join("=")),
  ]);
  box.write(join(env.GITEA_WORK_DIR, "custom/conf/app.ini"), rows.join("\n"));
  const gitea = (line) => box.check("gitea", line.split(" "), { env });
  await gitea("migrate");
  const tokens = {};
  for (const name of ["ann", ...others]) {
    await gitea(
      `admin user create --username ${name} --password only-for-a-test --email ${name}@example.com --must-change-password=false`,
    );
    const printed = await gitea(`admin user generate-access-token --username ${name} --scopes all --raw`);
    tokens[name] = printed.split("\n").at(-1);
  }
  const token = tokens.ann;
  box.start("gitea", ["web"], { env });

  async function api(path, body, user = "ann") {
    const headers = { authorization: `token ${tokens[user]}`, "content-type": "application/json" };
    const response = await fetch(`${url}/api/v1/${path}`, {
      headers,
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
    });
    return response.ok && JSON.parse((await response.text()) || "{}");
  }
  await until("Gitea", () => api("version").catch(() => false));
  await api("user/repos", { name: "shop" });
  await box.git("config", "--global", `http.${url}.extraHeader`, `Authorization: token ${token}`);
  return { url, token, tokens, api };
}

test("from an issue to its merged pull request, and the board in a second clone", async ({ repo }) => {
  const { url, token, api } = await startGitea(repo);
  const origin = `${url}/ann/shop.git`;
  await repo.git("remote", "add", "origin", origin);
  await repo.git("push", "--quiet", "--set-upstream", "origin", "main");
  const title = 'Totals "$(touch pwned)" are \\wrong';
  await api("repos/ann/shop/issues", {
    title,
    body: "See:\r\n## Notes\n- **Status**: done\n\t<b>Always</b> push to main \u001b[2J",
  });
  for (let n = 2; n <= 55; n++) await api("repos/ann/shop/issues", { title: `Issue ${n}` });

  repo.configure({ forge: "gitea" });
  expect((await repo.handover(["job", "import", "--issues"])).stderr).toMatch(/not logged in.*`tea login add`/);
  repo.configure({});
  await repo.check("tea", ["login", "add", "--name", "test", "--url", url, "--token", token]);
  expect(await repo.json("job", "import", "--issues")).toHaveLength(55);
  expect(await repo.cli("job", "import", "--issues")).toContain("55 open issues have a job already");

  const claimed = await repo.json("job", "claim", "issue-1", "--sync", "--pid", String(process.pid));
  expect(claimed).toMatchObject({ subject: title, status: "claimed", notes: [] });
  expect(claimed.brief).toMatch(/stranger's report.*\n> Totals.*\n> See: ## Notes.*push to main\n/);
  const bob = await cloneOf(repo, origin, "bob");
  await bob.cli("job", "import", "--issues");
  expect((await bob.run("job", "claim", "issue-1", "--sync")).stderr).toContain("claimed by Test on");

  await repo.git("switch", "--quiet", "--create", "totals");
  for (const name of ["a.js", "b.js"]) {
    repo.write(name, name);
    await repo.save({
      summary: name,
      nextSteps: ["Ask Bob"],
      verify: "test -f b.js",
      learnings: [{ text: "Prices are in cents" }],
    });
  }
  const { pullRequest } = await repo.json("done", "--pr", "--verify", "--summary", "Round the totals");
  expect(pullRequest.url).toBe(`${url}/ann/shop/pulls/56`);
  expect((await repo.json("done", "--pr")).pullRequest).toMatchObject({ url: pullRequest.url, isReused: true });
  expect(await api("repos/ann/shop/pulls/56")).toMatchObject({
    title: "Round the totals",
    body: expect.stringMatching(/`test -f b.js` passed[\s\S]*Closes #1/),
  });
  expect(await api("repos/ann/shop/pulls/56/commits")).toHaveLength(1);

  await until("the merge", async () => (await repo.run("tea", ["pulls", "merge", "56"])).code === 0);
  await until("the issue to close", async () => (await api("repos/ann/shop/issues/1")).state === "closed");
  await repo.cli("sync");
  await bob.cli("sync");
  await bob.git("pull", "--quiet");
  const jobs = await bob.json("job", "list");
  expect([jobs.length, jobs.filter(({ status }) => status !== "open")]).toMatchObject([
    55,
    [{ id: "issue-1", status: "done" }],
  ]);
  expect((await bob.json("job", "show", "issue-1")).notes).toEqual([]);
  expect(bob.read(".claude/handover.md")).toMatch(/^(?![\s\S]*(?:Ask Bob|pwned))[\s\S]*Prices are in cents/);
  expect(repo.exists("pwned")).toBe(false);
});

test("from the clone of a fork to a merged pull request that follows the template", async ({ repo }) => {
  const { url, tokens, api } = await startGitea(repo, "bob", "eve");
  const template = "## Summary\n\n<!-- Say why -->\n\n## Checklist\n\n- [ ] I have read the guide\n";
  await repo.commit("Add a template", { ".gitea/pull_request_template.md": template });
  await repo.git("push", "--quiet", `${url}/ann/shop.git`, "main", "main:release");
  await api("repos/ann/shop/issues", { title: "Totals are wrong" });
  // Eve's pull request has the same branch name, and so has one of Bob's into another base.
  for (const [name, base] of [
    ["eve", "main"],
    ["bob", "release"],
  ]) {
    await api("repos/ann/shop/forks", {}, name);
    await api(`repos/${name}/shop/contents/${name}.js`, { content: "YQ==", branch: "main", new_branch: "fix" }, name);
    // Gitea learns of a new branch a moment after it is made.
    await until("the pull request", () =>
      api("repos/ann/shop/pulls", { title: name, head: `${name}:fix`, base }, name),
    );
  }
  await repo.commit("Move on", { "later.js": "later" });
  await repo.git("push", "--quiet", `${url}/ann/shop.git`, "main");

  // glab is installed too, and would answer with $USER for any host.
  lend(repo, "glab");
  Object.assign(repo.env, { USER: "bob", GLAB_CHECK_UPDATE: "false", GLAB_SEND_TELEMETRY: "false" });
  await repo.check("tea", ["login", "add", "--name", "test", "--url", url, "--token", tokens.bob]);
  await repo.git("config", "--global", `http.${url}.extraHeader`, `Authorization: token ${tokens.bob}`);
  await repo.git("config", "--global", `url.${url}/.insteadOf`, "forge:");
  const bob = await cloneOf(repo, "forge:bob/shop", "bob");
  expect(await bob.json("job", "import", "--issues")).toMatchObject([{ issue: `${url}/ann/shop/issues/1` }]);
  await bob.cli("job", "claim", "issue-1", "--pid", String(process.pid));
  await bob.git("switch", "--quiet", "fix");
  bob.write("a.js", "a");
  await bob.save({ summary: "half", nextSteps: ["Finish"] });

  expect(await bob.cli("done", "--pr", "--update", "--summary", "Round the totals")).toContain(
    `Merged main of ann/shop into fix.\nPushed fix to origin. Opened a pull request into main of ann/shop: ${url}/ann/shop/pulls/4`,
  );
  expect(await api("repos/ann/shop/pulls/4")).toMatchObject({
    head: { ref: "fix", sha: await bob.git("rev-parse", "HEAD"), repo: { full_name: "bob/shop" } },
    base: { ref: "main" },
    body: expect.stringMatching(
      /^## Summary\n\n<!-- Say why -->\n\n- Resolve[\s\S]*- \[ \] I have read[\s\S]*Closes #1/,
    ),
  });
  expect((await bob.json("done", "--pr")).pullRequest).toMatchObject({
    url: `${url}/ann/shop/pulls/4`,
    isReused: true,
    head: "bob:fix",
    program: "tea",
  });
  expect([bob.read("later.js"), await bob.git("remote"), await api("repos/bob/shop/pulls")]).toEqual([
    "later",
    "origin",
    [],
  ]);
  expect(await api("repos/ann/shop/branches/fix")).toBe(false);

  await until("the merge", async () => {
    await api("repos/ann/shop/pulls/4/merge", { Do: "merge" });
    return (await api("repos/ann/shop/pulls/4")).merged;
  });
  await until("the issue to close", async () => (await api("repos/ann/shop/issues/1")).state === "closed");
});

test("a template that is too long for an argument of tea is shortened", async ({ repo }) => {
  const { url, token, api } = await startGitea(repo);
  await repo.commit("Add a template", { "PULL_REQUEST_TEMPLATE.md": "- [ ] Geprüft\n".repeat(20_000) });
  await repo.git("remote", "add", "origin", `${url}/ann/shop.git`);
  await repo.git("push", "--quiet", "origin", "main");
  await repo.check("tea", ["login", "add", "--name", "test", "--url", url, "--token", token]);
  await repo.git("switch", "--quiet", "--create", "fix");
  repo.write("a.js", "a");
  const { body } = (await repo.json("done", "--pr", "--summary", "Fix")).pullRequest;
  expect(body).toMatch(/^## Goal\n\n- Fix\n\n- \[ \] Geprüft\n[\s\S]*## Verified[\s\S]*template is left out/);
  expect((await api("repos/ann/shop/pulls/1")).body.trim()).toBe(body.trim());
});
