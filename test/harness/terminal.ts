import { join } from "node:path";
import { API_KEY, CLIENT } from "./client.ts";
import { type Sandbox, until } from "./sandbox.ts";

/** The interactive client under a pseudo-terminal. tmux keeps the screen, on a socket inside the sandbox. */
export class Terminal {
  readonly #box: Sandbox;

  private constructor(box: Sandbox) {
    this.#box = box;
  }

  static async open(box: Sandbox, flags: string[] = [], columns = 120): Promise<Terminal> {
    const onboarded = {
      hasCompletedOnboarding: true,
      customApiKeyResponses: { approved: [API_KEY.slice(-20)] },
      projects: { [box.project]: { hasTrustDialogAccepted: true } },
    };
    box.write(join(box.home, ".claude.json"), JSON.stringify(onboarded));
    const terminal = new Terminal(box);
    const command = [CLIENT, "--permission-mode", "manual", ...flags];
    await terminal.#tmux("new-session", "-d", "-x", String(columns), "-y", "40", ...command);
    box.onDispose(() => terminal.#tmux("kill-server"));
    await terminal.shows("❯");
    return terminal;
  }

  async type(text: string): Promise<void> {
    await this.#tmux("send-keys", "-l", text);
    await this.shows(text);
    await this.#tmux("send-keys", "Enter");
  }

  /** Types the start of a command, and takes the menu's first entry once the menu shows `offered`. */
  async choose(text: string, offered: string): Promise<void> {
    await this.#tmux("send-keys", "-l", text);
    await this.shows(text);
    await this.shows(offered);
    await this.#tmux("send-keys", "Enter");
  }

  screen(): Promise<string> {
    return this.#tmux("capture-pane", "-p");
  }

  /** Waits for a row that matches, and returns it. */
  async shows(wanted: string | RegExp): Promise<string> {
    const matches = (row: string) => (typeof wanted === "string" ? row.includes(wanted) : wanted.test(row));
    try {
      return await until(String(wanted), async () => (await this.screen()).split("\n").find(matches));
    } catch (cause) {
      throw new Error(`The screen never showed ${wanted}:\n${await this.screen()}`, { cause });
    }
  }

  #tmux(...args: string[]): Promise<string> {
    return this.#box.check("tmux", ["-u", "-f", "/dev/null", "-S", join(this.#box.base, "tmux"), ...args]);
  }
}
