import type { Remote } from "#core/git/remote.ts";
import type { Repository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { loadSettings } from "#core/project/settings.ts";
import { lines, oneLine, printable } from "#core/text/text.ts";
import { MB, MINUTE } from "#core/text/units.ts";
import { addressOf, type Forge, type Issue, type PullRequest, type Run } from "./forge.ts";
import { GITEA } from "./gitea.ts";
import { GITHUB } from "./github.ts";
import { GITLAB } from "./gitlab.ts";

const FORGES = { github: GITHUB, gitlab: GITLAB, gitea: GITEA };

/** The forge of one remote. */
export interface Connection {
  program: string;
  findPull(branch: string): Promise<string | undefined>;
  /** Its address. */
  openPull(pull: PullRequest): Promise<string>;
  openIssues(): Promise<Issue[]>;
}

/** The program is missing or logged out, so nothing else will work either. */
class NotSetUp extends HandoverError {}

export async function connect(repository: Repository, remote: Remote): Promise<Connection> {
  const forge = await choose(repository, remote);
  const run = runnerOf(forge, repository.root);
  return {
    program: forge.program,
    // Some fail where there is none. Any other cause comes up again when one is opened.
    findPull: (branch) =>
      forge.findPull(run, remote, branch).catch((error: unknown) => {
        if (error instanceof NotSetUp) throw error;
        return undefined;
      }),
    async openPull(pull) {
      const printed = await forge.openPull(run, remote, pull);
      return printed.match(/https?:\/\/\S+/g)?.at(-1) ?? oneLine(printed, 200);
    },
    openIssues: () => forge.openIssues(run, remote),
  };
}

async function choose(repository: Repository, { name, url }: Remote): Promise<Forge> {
  const { forge: wanted } = loadSettings(repository).settings;
  if (wanted !== "auto") return FORGES[wanted];
  const address = addressOf(url);
  const all = Object.values(FORGES);
  const named = address && all.find(({ hosts }) => hosts.test(address.hostname));
  if (named) return named;
  const known = await Promise.all(
    all.map((forge) => address && forge.knows(runnerOf(forge, repository.root), address).catch(() => false)),
  );
  const chosen = all[known.indexOf(true)];
  if (chosen) return chosen;
  throw new HandoverError(
    `The forge of ${name} (${address?.host ?? url}) can't be told. Install its program and log in (${all.map(({ logIn }) => `\`${logIn}\``).join(", ")}), or set "forge" to "github", "gitlab" or "gitea".`,
  );
}

function runnerOf({ program, home, logIn, loggedOut }: Forge, cwd: string): Run {
  return async (args, input = "") => {
    const { execa } = await import("execa");
    const env = { NO_COLOR: "1", CLICOLOR_FORCE: "0", GH_FORCE_TTY: "", GH_PROMPT_DISABLED: "1" };
    const run = await execa(program, args, {
      cwd,
      env,
      input,
      reject: false,
      timeout: 5 * MINUTE,
      maxBuffer: 256 * MB,
    });
    if (!run.failed) return printable(run.stdout).trim();
    if (run.code === "ENOENT")
      throw new NotSetUp(`${program} is not on PATH. Install it from ${home}, and run \`${logIn}\`.`);
    const said =
      oneLine(printable(lines(run.stderr, run.stdout)), 600) ||
      (run.timedOut ? "no answer in 5 minutes" : `exit code ${run.exitCode}`);
    if (loggedOut.test(said))
      throw new NotSetUp(`${program} is not logged in to this forge. Run \`${logIn}\`. It said: ${said}`);
    throw new HandoverError(`${program} ${args.slice(0, 2).join(" ")} failed: ${said}`);
  };
}
