// The real `gh` and `glab`, each against a mock of its forge on loopback.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect } from "vitest";
import { addRemote } from "../harness/clones.ts";
import { test } from "../harness/fixtures.ts";
import { Mcp } from "../harness/mcp.ts";
import { lend } from "./programs.ts";

const NUMBERS = Array.from({ length: 230 }, (_, n) => n + 1);

async function serve(box, forge, answer) {
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const found = forge.isLoggedIn && answer(new URL(request.url, "http://mock"), body && JSON.parse(body));
    response.writeHead(found ? 200 : forge.isLoggedIn ? 404 : 401, { "content-type": "application/json" });
    response.end(JSON.stringify(found || { message: forge.isLoggedIn ? "Not Found" : "Unauthorized" }));
  }).listen(0, "127.0.0.1");
  box.onDispose(() => server.close());
  await once(server, "listening");
  return `127.0.0.1:${server.address().port}`;
}

const MOCKS = {
  async gh(box, forge) {
    const site = "http://github.localhost/ann/shop";
    const host = await serve(box, forge, (_, { query = "", variables }) => {
      const nodes = forge.pulls.map(({ head, base }) => ({
        number: 7,
        url: `${site}/pull/7`,
        state: "OPEN",
        headRefName: head,
        baseRefName: base,
      }));
      if (query.includes("RepositoryInfo"))
        return {
          data: {
            repository: {
              id: "R",
              name: "shop",
              owner: { login: "ann" },
              defaultBranchRef: { name: "main" },
              viewerPermission: "WRITE",
            },
          },
        };
      if (query.includes("PullRequestForBranch")) return { data: { repository: { pullRequests: { nodes } } } };
      if (query.includes("PullRequestCreate")) {
        const { title, body, headRefName: head, baseRefName: base } = variables.input;
        forge.pulls.push({ title, body, head, base });
        return { data: { createPullRequest: { pullRequest: { id: "P", url: `${site}/pull/7` } } } };
      }
      if (!query.includes("IssueList")) return undefined;
      const start = Number(variables.endCursor ?? 0);
      const end = start + variables.limit;
      const issues = NUMBERS.slice(start, end).map((number) => ({
        number,
        title: `Issue ${number}`,
        body: "Text",
        url: `${site}/issues/${number}`,
      }));
      const pageInfo = { hasNextPage: end < NUMBERS.length, endCursor: String(end) };
      return {
        data: {
          repository: { hasIssuesEnabled: true, issues: { totalCount: NUMBERS.length, nodes: issues, pageInfo } },
        },
      };
    });
    Object.assign(box.env, {
      GH_HOST: "github.localhost",
      GH_TOKEN: "dummy",
      GH_TELEMETRY: "0",
      GH_NO_UPDATE_NOTIFIER: "1",
      HTTP_PROXY: `http://${host}`,
      http_proxy: `http://${host}`,
    });
    return `${site}.git`;
  },

  async glab(box, forge) {
    const host = await serve(box, forge, ({ pathname, searchParams }, posted) => {
      const site = `http://${host}/ann/shop`;
      const describe = ({ title, head }) => ({
        id: 7,
        iid: 7,
        title,
        state: "opened",
        source_branch: head,
        web_url: `${site}/-/merge_requests/7`,
      });
      if (pathname.endsWith("/merge_requests")) {
        if (!posted) return forge.pulls.map(describe);
        forge.pulls.push({
          title: posted.title,
          body: posted.description,
          head: posted.source_branch,
          base: posted.target_branch,
        });
        return describe(forge.pulls[0]);
      }
      if (pathname.endsWith("/issues")) {
        const [page, size] = ["page", "per_page"].map((name) => Number(searchParams.get(name)));
        return NUMBERS.slice((page - 1) * size, page * size).map((iid) => ({
          id: iid,
          iid,
          title: `Issue ${iid}`,
          description: "Text",
          web_url: `${site}/-/issues/${iid}`,
        }));
      }
      return (
        pathname.endsWith("/ann%2Fshop") && {
          id: 1,
          path_with_namespace: "ann/shop",
          default_branch: "main",
          merge_requests_enabled: true,
          merge_requests_access_level: "enabled",
          web_url: site,
          http_url_to_repo: `${site}.git`,
        }
      );
    });
    Object.assign(box.env, {
      GITLAB_HOST: host,
      GITLAB_TOKEN: "dummy",
      GLAB_CHECK_UPDATE: "false",
      GLAB_SEND_TELEMETRY: "false",
    });
    await box.check("glab", ["config", "set", "api_protocol", "http", "--host", host]);
    return `http://${host}/ann/shop.git`;
  },
};

test.for(Object.keys(MOCKS))(
  "%s gives every page of issues, opens a pull request once, and is named when logged out",
  async (program, { repo }) => {
    lend(repo, program);
    const forge = { isLoggedIn: true, pulls: [] };
    const bare = await addRemote(repo);
    await repo.git("remote", "set-url", "origin", await MOCKS[program](repo, forge));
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
    expect(pullRequest.url).toMatch(/^http:.*\/7$/);
    expect((await repo.json("done", "--pr")).pullRequest).toMatchObject({ url: pullRequest.url, isReused: true });
    expect(forge.pulls).toEqual([
      {
        title,
        head: "fix",
        base: "main",
        body: expect.stringMatching(/^## Goal\n\n- Resolve issue #3[\s\S]*Closes #3/),
      },
    ]);
    expect(await bare.git("log", "--format=%s", "fix")).toBe(`${title}\ninitial`);
  },
);
