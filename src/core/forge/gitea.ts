import { asObject, asString } from "#core/text/json.ts";
import { KB } from "#core/text/units.ts";
import { type Address, isSameName, namesHost } from "./address.ts";
import { allPages, type Forge, headLabel, issueOf, NotSetUp, type Run, readRows } from "./forge.ts";

/** `tea` takes the body as an argument. Linux allows one 128 kB, and Windows allows 32 kB for all, quoted. */
const MAX_BODY_BYTES = process.platform === "win32" ? 24 * KB : 120 * KB;

async function loginFor(run: Run, address: Address): Promise<string | undefined> {
  const logins = readRows(await run(["logins", "list", "--output", "json"]));
  const login = logins.find(
    ({ url, ssh_host }) =>
      namesHost(asString(url), address) || (!address.isWeb && namesHost(asString(ssh_host), address)),
  );
  return asString(login?.name);
}

/** Without the folder that the server may be in. */
const slugOf = (name: string): string => name.split("/").slice(-2).join("/");

export const GITEA: Forge = {
  program: "tea",
  home: "https://gitea.com/gitea/tea (Debian's package `tea` is a text editor)",
  logIn: "tea login add",
  hosts: /(?:^|[.-])(?:gitea|forgejo|codeberg)(?:[.-]|$)/,
  loggedOut: /no gitea login|no login|token is required|invalid.*token|user does not exist|\b401\b/i,
  tokenVariables: [],
  templates: [
    /^pull_request_template\.md$/i,
    /^\.forgejo\/pull_request_template\.md$/i,
    /^\.gitea\/pull_request_template\.md$/i,
    /^\.github\/pull_request_template\.md$/i,
    /^docs\/pull_request_template\.md$/i,
  ],
  takesBody: (body) => Buffer.byteLength(body) <= MAX_BODY_BYTES,
  knows: async (run, address) => (await loginFor(run, address)) !== undefined,

  clientOf(run, address, remote) {
    async function findServer(): Promise<string> {
      const login = address && (await loginFor(run, address));
      if (login) return `--login=${login}`;
      // tea would ask the server of its default login instead.
      if (address?.isWeb && !process.env.GITEA_INSTANCE_URL)
        throw new NotSetUp(`tea is not logged in to ${address.host}. Run \`tea login add\`.`);
      return `--remote=${remote}`;
    }
    let server: Promise<string> | undefined;
    async function on(name?: string): Promise<string[]> {
      server ??= findServer();
      return [await server, ...(name ? [`--repo=${slugOf(name)}`] : [])];
    }
    async function list(name: string | undefined, what: string, fields: string) {
      const args = [what, "list", ...(await on(name)), "--output", "json", "--fields", fields, "--limit", "50"];
      return allPages(
        (page) => run([...args, "--page", page]),
        ({ index }) => index,
      );
    }
    return {
      async describe(name) {
        const [row = {}] = readRows(await run(["api", ...(await on(name)), `repos/${slugOf(name)}`]));
        const found = asString(row.full_name);
        if (!found) return undefined;
        const parent = asString(asObject(row.parent).full_name);
        return { name: found, webUrl: asString(row.html_url), defaultBranch: asString(row.default_branch), parent };
      },
      async findPull(name, { fork, head, base }) {
        const label = headLabel({ fork: fork && slugOf(fork), head, base });
        const isOurs = (listed = "") => isSameName(listed, label) && listed.endsWith(head);
        const rows = await list(name, "pulls", "index,head,base,url");
        return asString(rows.find((row) => isOurs(asString(row.head)) && row.base === base)?.url);
      },
      async openPull(name, { fork, title, body, head, base }) {
        const branches = [`--head=${headLabel({ fork: fork && slugOf(fork), head, base })}`, `--base=${base}`];
        return run(["pulls", "create", ...(await on(name)), `--title=${title}`, `--description=${body}`, ...branches]);
      },
      async openIssues(name) {
        const rows = await list(name, "issues", "index,title,body,url");
        return rows.map(({ index, title, body, url }) => issueOf(index, title, body, url));
      },
    };
  },
};
