import type { Remote } from "#core/git/remote.ts";
import { asString } from "#core/text/json.ts";
import { addressOf, type Forge, issueOf, namesHost, readRows } from "./forge.ts";

/** From a fork, a branch is named with its owner. */
const headOf = ({ url, isFork }: Remote, branch: string): string =>
  isFork ? `${addressOf(url)?.owner}:${branch}` : branch;

export const GITHUB: Forge = {
  program: "gh",
  home: "https://cli.github.com",
  logIn: "gh auth login",
  hosts: /(?:^|[.-])(?:github|ghe)(?:[.-]|$)/,
  loggedOut: /gh auth login|HTTP 401|Bad credentials/,
  knows: async (run, address) =>
    namesHost(process.env.GH_HOST, address) ||
    Boolean(await run(["config", "get", "--host", address.hostname, "user"])),
  async findPull(run, remote, branch) {
    const [pull] = readRows(await run(["pr", "view", "--json", "url,state,headRefName", "--", headOf(remote, branch)]));
    // A branch that is named like a number would find another's.
    return pull?.state === "OPEN" && pull.headRefName === branch ? asString(pull.url) : undefined;
  },
  openPull: (run, remote, { title, body, head, base }) =>
    run(
      ["pr", "create", `--title=${title}`, "--body-file", "-", `--head=${headOf(remote, head)}`, `--base=${base}`],
      body,
    ),
  async openIssues(run) {
    const rows = readRows(
      await run(["issue", "list", "--state", "open", "--limit", "1000000", "--json", "number,title,body,url"]),
    );
    return rows.map(({ number, title, body, url }) => issueOf(number, title, body, url));
  },
};
