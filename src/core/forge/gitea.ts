import type { Remote } from "#core/git/remote.ts";
import { asString, type JsonObject } from "#core/text/json.ts";
import { allPages, type Forge, issueOf, namesHost, type Run, readRows } from "./forge.ts";

function listAll(run: Run, remote: Remote, what: string, fields: string): Promise<JsonObject[]> {
  const args = [what, "list", `--remote=${remote.name}`, "--output", "json", "--fields", fields, "--limit", "50"];
  return allPages(
    (page) => run([...args, "--page", page]),
    ({ index }) => index,
  );
}

export const GITEA: Forge = {
  program: "tea",
  home: "https://gitea.com/gitea/tea (Debian's package `tea` is a text editor)",
  logIn: "tea login add",
  hosts: /(?:^|[.-])(?:gitea|forgejo|codeberg)(?:[.-]|$)/,
  loggedOut: /no gitea login|no login|token is required|invalid.*token|user does not exist|\b401\b/i,
  knows: async (run, address) =>
    readRows(await run(["logins", "list", "--output", "json"])).some((login) =>
      [login.url, login.ssh_host].some((host) => namesHost(asString(host), address)),
    ),
  findPull: async (run, remote, branch) =>
    asString((await listAll(run, remote, "pulls", "index,head,url")).find(({ head }) => head === branch)?.url),
  openPull: (run, remote, { title, body, head, base }) =>
    run([
      "pulls",
      "create",
      `--remote=${remote.name}`,
      `--title=${title}`,
      `--description=${body}`,
      `--head=${head}`,
      `--base=${base}`,
    ]),
  async openIssues(run, remote) {
    const rows = await listAll(run, remote, "issues", "index,title,body,url");
    return rows.map(({ index, title, body, url }) => issueOf(index, title, body, url));
  },
};
