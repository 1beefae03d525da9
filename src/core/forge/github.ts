import { asObject, asString, type JsonObject } from "#core/text/json.ts";
import { isSameName, namesHost } from "./address.ts";
import { type Branches, type Forge, headLabel, issueOf, NotSetUp, ownerOf, readRows } from "./forge.ts";

const PULL_FIELDS = "url,state,headRefName,baseRefName,isCrossRepository,headRepositoryOwner";
const MAX_BODY_CHARACTERS = 65_536;

function nameOf({ owner, name }: JsonObject): string | undefined {
  const login = asString(asObject(owner).login);
  return login && asString(name) && `${login}/${name}`;
}

function isBetween(pull: JsonObject, { fork, head, base }: Branches): boolean {
  const owner = asString(asObject(pull.headRepositoryOwner).login);
  const isFromThere = fork
    ? pull.isCrossRepository === undefined || isSameName(owner, ownerOf(fork))
    : !pull.isCrossRepository;
  return pull.state === "OPEN" && pull.headRefName === head && (pull.baseRefName ?? base) === base && isFromThere;
}

export const GITHUB: Forge = {
  program: "gh",
  home: "https://cli.github.com",
  logIn: "gh auth login",
  hosts: /(?:^|[.-])(?:github|ghe)(?:[.-]|$)/,
  loggedOut: /gh auth login|HTTP 401|Bad credentials/,
  tokenVariables: ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"],
  templates: [
    /^\.github\/pull_request_template(?:\.md|\.txt)?$/i,
    /^pull_request_template(?:\.md|\.txt)?$/i,
    /^docs\/pull_request_template(?:\.md|\.txt)?$/i,
    /^(?:\.github\/|docs\/)?pull_request_template\/(?:default|pull_request_template)\.md$/i,
    /^(?:\.github\/|docs\/)?pull_request_template\/[^/]+\.md$/i,
  ],
  takesBody: (body) => body.length <= MAX_BODY_CHARACTERS,
  knows: async (run, address) =>
    namesHost(process.env.GH_HOST, address) ||
    Boolean(await run(["config", "get", "--host", address.hostname, "user"])),

  clientOf(run, address) {
    // Named each time, since gh's own default may be the fork.
    const on = (name?: string) => (name ? [`--repo=${address?.host}/${name}`] : []);
    return {
      async describe(name) {
        const fields = "name,owner,url,parent,defaultBranchRef";
        const [row = {}] = readRows(await run(["repo", "view", `${address?.host}/${name}`, "--json", fields]));
        const found = nameOf(row);
        if (!found) return undefined;
        const defaultBranch = asString(asObject(row.defaultBranchRef).name);
        return { name: found, webUrl: asString(row.url), defaultBranch, parent: nameOf(asObject(row.parent)) };
      },
      async findPull(name, branches) {
        const pick = (output: string) => asString(readRows(output).find((pull) => isBetween(pull, branches))?.url);
        // `view` knows the owner but not the base, and fails where there is none. `list` knows only the base.
        const view = ["pr", "view", ...on(name), "--json", PULL_FIELDS, "--", headLabel(branches)];
        const viewed = await run(view).catch((error: unknown) => {
          if (error instanceof NotSetUp) throw error;
          return "";
        });
        const filters = [`--head=${branches.head}`, `--base=${branches.base}`, "--limit", "1000"];
        return pick(viewed) ?? pick(await run(["pr", "list", ...on(name), ...filters, "--json", PULL_FIELDS]));
      },
      openPull(name, pull) {
        const branches = [`--head=${headLabel(pull)}`, `--base=${pull.base}`];
        return run(["pr", "create", ...on(name), `--title=${pull.title}`, "--body-file", "-", ...branches], {
          input: pull.body,
        });
      },
      async openIssues(name) {
        const all = ["--state", "open", "--limit", "1000000"];
        const rows = readRows(await run(["issue", "list", ...on(name), ...all, "--json", "number,title,body,url"]));
        return rows.map(({ number, title, body, url }) => issueOf(number, title, body, url));
      },
    };
  },
};
