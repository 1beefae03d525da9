import { asString } from "#core/text/json.ts";
import { allPages, type Forge, issueOf, namesHost, readRows } from "./forge.ts";

export const GITLAB: Forge = {
  program: "glab",
  home: "https://gitlab.com/gitlab-org/cli",
  logIn: "glab auth login",
  hosts: /(?:^|[.-])gitlab(?:[.-]|$)/,
  loggedOut: /glab auth login|\b401\b/,
  knows: async (run, address) =>
    namesHost(process.env.GITLAB_HOST, address) ||
    Boolean(await run(["config", "get", "user", "--host", address.host])),
  async findPull(run, _, branch) {
    const rows = readRows(await run(["mr", "list", `--source-branch=${branch}`, "--output", "json"]));
    return asString(rows.find((row) => row.state === "opened" && row.source_branch === branch)?.web_url);
  },
  openPull: (run, _, { title, body, head, base }) =>
    run([
      "mr",
      "create",
      `--title=${title}`,
      `--description=${body}`,
      `--source-branch=${head}`,
      `--target-branch=${base}`,
      "--yes",
    ]),
  async openIssues(run) {
    const rows = await allPages(
      (page) => run(["issue", "list", "--output", "json", "--per-page", "100", "--page", page]),
      ({ iid }) => iid,
    );
    return rows.map((row) => issueOf(row.iid, row.title, row.description, row.web_url));
  },
};
