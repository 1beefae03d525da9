// Mocks of GitHub and GitLab on loopback, with the project `ann/shop` and its forks.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { lend } from "./programs.ts";

const PROJECT = "ann/shop";
const REPOSITORIES = [PROJECT, "bob/shop", "eve/shop"];
const MOVED = { "ann/old-name": PROJECT };
const issuesOf = (name) => Array.from({ length: name === PROJECT ? 230 : 1 }, (_, n) => n + 1);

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

const pullsOn = (forge, name) =>
  forge.pulls.map((pull, index) => ({ ...pull, number: index + 1 })).filter(({ on }) => on === name);

function answerAsGitHub(forge, { query = "", variables }) {
  const asked = `${variables.owner}/${variables.repo ?? variables.name}`;
  const name = MOVED[asked] ?? asked;
  const repository = (id) => ({
    id,
    name: "shop",
    owner: { login: id.split("/")[0] },
    url: `${forge.site}/${id}`,
    defaultBranchRef: { name: "main" },
    viewerPermission: "WRITE",
    parent: id === PROJECT ? null : repository(PROJECT),
  });
  if (query.includes("RepositoryInfo")) return REPOSITORIES.includes(name) && { repository: repository(name) };
  if (/PullRequestForBranch|PullRequestList/.test(query)) {
    const nodes = pullsOn(forge, name)
      .filter(({ base }) => base === (variables.baseBranch ?? base))
      .map(({ number, from, head, base }) => ({
        number,
        url: `${forge.site}/${name}/pull/${number}`,
        state: "OPEN",
        headRefName: head,
        baseRefName: base,
        isCrossRepository: from !== name,
        headRepositoryOwner: { login: from.split("/")[0] },
      }));
    return { repository: { pullRequests: { nodes } } };
  }
  if (query.includes("PullRequestCreate")) {
    const { title, body, headRefName, baseRefName: base, repositoryId: on } = variables.input;
    if (body.length > forge.maxBody) return undefined;
    const [head, owner] = headRefName.split(":").reverse();
    const number = forge.pulls.push({ title, body, on, from: owner ? `${owner}/shop` : on, head, base });
    return { createPullRequest: { pullRequest: { id: "P", url: `${forge.site}/${on}/pull/${number}` } } };
  }
  if (!query.includes("IssueList")) return undefined;
  const [numbers, start] = [issuesOf(name), Number(variables.endCursor ?? 0)];
  const end = start + variables.limit;
  const nodes = numbers.slice(start, end).map((number) => ({
    number,
    title: `Issue ${number}`,
    body: "Text",
    url: `${forge.site}/${name}/issues/${number}`,
  }));
  const pageInfo = { hasNextPage: end < numbers.length, endCursor: String(end) };
  return { repository: { hasIssuesEnabled: true, issues: { totalCount: numbers.length, nodes, pageInfo } } };
}

function answerAsGitLab(forge, { pathname, searchParams }, posted) {
  const [asked, what] = pathname.split("/").slice(4).map(decodeURIComponent);
  const name = MOVED[asked] ?? asked;
  if (!REPOSITORIES.includes(name)) return undefined;
  const idOf = (path) => REPOSITORIES.indexOf(path) + 1;
  const [page, size] = ["page", "per_page"].map((key) => Number(searchParams.get(key)));
  const paged = (rows) => rows.slice((page - 1) * size, page * size);
  const request = ({ number, on, from, head, base }) => ({
    iid: number,
    state: "opened",
    source_branch: head,
    target_branch: base,
    source_project_id: idOf(from),
    target_project_id: idOf(on),
    web_url: `${forge.site}/${on}/-/merge_requests/${number}`,
  });
  if (what === "merge_requests") {
    if (!posted) return paged(pullsOn(forge, name).map(request));
    const { title, description: body, source_branch: head, target_branch: base, target_project_id } = posted;
    const pull = { title, body, on: REPOSITORIES[target_project_id - 1] ?? name, from: name, head, base };
    return body.length <= forge.maxBody && request({ ...pull, number: forge.pulls.push(pull) });
  }
  if (what === "issues")
    return paged(issuesOf(name)).map((iid) => ({
      iid,
      title: `Issue ${iid}`,
      description: "Text",
      web_url: `${forge.site}/${name}/-/issues/${iid}`,
    }));
  const project = (path) => ({
    id: idOf(path),
    path_with_namespace: path,
    default_branch: "main",
    web_url: `${forge.site}/${path}`,
    forked_from_project: path === PROJECT ? undefined : project(PROJECT),
  });
  return !what && project(name);
}

const SET_UP = {
  async gh(box, forge) {
    const host = await serve(box, forge, (_, posted) => {
      const data = posted && answerAsGitHub(forge, posted);
      return data && { data };
    });
    Object.assign(box.env, {
      GH_HOST: "github.localhost",
      GH_TOKEN: "dummy",
      GH_TELEMETRY: "0",
      GH_NO_UPDATE_NOTIFIER: "1",
      HTTP_PROXY: `http://${host}`,
      http_proxy: `http://${host}`,
    });
    return { site: "http://github.localhost", maxBody: 65_536 };
  },

  async glab(box, forge) {
    const host = await serve(box, forge, (url, posted) => answerAsGitLab(forge, url, posted));
    Object.assign(box.env, {
      GITLAB_HOST: host,
      GITLAB_TOKEN: "dummy",
      GLAB_CHECK_UPDATE: "false",
      GLAB_SEND_TELEMETRY: "false",
    });
    await box.check("glab", ["config", "set", "api_protocol", "http", "--host", host]);
    return { site: `http://${host}`, maxBody: 1_048_576 };
  },
};

/** Lends `gh` or `glab` to the sandbox, and points it at a new mock. `pulls` has all that are open, numbered from 1. */
export async function startMock(box, program) {
  lend(box, program);
  const forge = { isLoggedIn: true, pulls: [] };
  return Object.assign(forge, await SET_UP[program](box, forge));
}
