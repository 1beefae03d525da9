// Through `glab api`: `glab mr create` takes the body only as an argument, which holds less than GitLab does.

import { asObject, asString } from "#core/text/json.ts";
import { MB } from "#core/text/units.ts";
import { namesHost } from "./address.ts";
import { allPages, type Forge, issueOf, readRows } from "./forge.ts";

const defaultHost = (): string =>
  process.env.GITLAB_HOST || process.env.GITLAB_URI || process.env.GL_HOST || "gitlab.com";

/** `glab` puts the clone's project in the place of `:fullpath`. */
const project = (name?: string): string => `projects/${name ? encodeURIComponent(name) : ":fullpath"}`;

export const GITLAB: Forge = {
  program: "glab",
  home: "https://gitlab.com/gitlab-org/cli",
  logIn: "glab auth login",
  hosts: /(?:^|[.-])gitlab(?:[.-]|$)/,
  loggedOut: /glab auth login|\b401\b/,
  tokenVariables: ["GITLAB_TOKEN", "GITLAB_ACCESS_TOKEN", "OAUTH_TOKEN"],
  templates: [/^\.gitlab\/merge_request_templates\/default\.md$/i, /^\.gitlab\/merge_request_templates\/[^/]+\.md$/i],
  takesBody: (body) => Buffer.byteLength(body) <= MB,
  knows: async (run, address) =>
    namesHost(defaultHost(), address) ||
    // A variable that is named like a setting comes first, so glab would answer with $USER for any host.
    Boolean(await run(["config", "get", "user", "--host", address.host], { env: { USER: undefined } })),

  clientOf(run, address) {
    // `--hostname` refuses a port.
    const env = address && { GITLAB_HOST: namesHost(defaultHost(), address) ? defaultHost() : address.host };
    const host = env?.GITLAB_HOST.replace(/^\w+:\/\/|\/.*/g, "");
    const list = (path: string) =>
      allPages(
        (page) => run(["api", `${path}&per_page=100&page=${page}`], { env }),
        ({ iid }) => iid,
      );
    const idOf = async (name?: string) => readRows(await run(["api", project(name)], { env }))[0]?.id;
    return {
      async describe(name) {
        const [row = {}] = readRows(
          await run(["repo", "view", `https://${host}/${name}`, "--output", "json"], { env }),
        );
        const found = asString(row.path_with_namespace);
        if (!found) return undefined;
        const parent = asString(asObject(row.forked_from_project).path_with_namespace);
        return { name: found, webUrl: asString(row.web_url), defaultBranch: asString(row.default_branch), parent };
      },
      async findPull(name, { fork, head, base }) {
        const query = new URLSearchParams({ state: "opened", source_branch: head, target_branch: base });
        const [rows, forkId] = await Promise.all([
          list(`${project(name)}/merge_requests?${query}`),
          fork && idOf(fork),
        ]);
        const ours = rows.find(
          (row) =>
            row.state === "opened" &&
            row.source_branch === head &&
            row.target_branch === base &&
            row.source_project_id === (fork ? forkId : row.target_project_id),
        );
        return asString(ours?.web_url);
      },
      async openPull(name, { fork, title, body, head, base }) {
        // One from a fork is posted to the fork, and names its target.
        const target = fork ? await idOf(name) : undefined;
        const fields = { title, description: body, source_branch: head, target_branch: base };
        const post = ["--method", "POST", "--header", "Content-Type: application/json", "--input", "-"];
        const input = JSON.stringify({ ...fields, target_project_id: target });
        const printed = await run(["api", `${project(fork ?? name)}/merge_requests`, ...post], { env, input });
        return asString(readRows(printed)[0]?.web_url) ?? printed;
      },
      async openIssues(name) {
        const rows = await list(`${project(name)}/issues?state=opened`);
        return rows.map((row) => issueOf(row.iid, row.title, row.description, row.web_url));
      },
    };
  },
};
