import { join } from "node:path";
import { API_KEY, CLIENT } from "./client.ts";
import { type Pty, requireForE2e, type Sandbox, until } from "./sandbox.ts";

const ROWS = 40;
const ENTER = "\r";

/** The interactive client under a pseudo-terminal, with xterm.js to keep the screen. */
export class Terminal {
  readonly #pty: Pty;
  readonly #xterm;

  private constructor(pty: Pty, cols: number) {
    const { Terminal: Xterm } = requireForE2e("@xterm/headless");
    this.#pty = pty;
    this.#xterm = new Xterm({ cols, rows: ROWS, allowProposedApi: true });
    pty.onData((output) => this.#xterm.write(output));
    this.#xterm.onData((reply: string) => pty.write(reply)); // The client asks what the terminal can do.
  }

  /** `config` is added to the client's `.claude.json`. */
  static async open(
    box: Sandbox,
    flags: string[] = [],
    cols = 120,
    { project = box.project, config = {} } = {},
  ): Promise<Terminal> {
    const onboarded = {
      hasCompletedOnboarding: true,
      customApiKeyResponses: { approved: [API_KEY.slice(-20)] },
      projects: { [project]: { hasTrustDialogAccepted: true } },
    };
    box.write(join(box.home, ".claude.json"), JSON.stringify({ ...onboarded, ...config }));
    const pty = box.startOnTerminal(CLIENT, ["--permission-mode", "manual", ...flags], { cols, rows: ROWS }, project);
    const terminal = new Terminal(pty, cols);
    await terminal.shows("❯");
    return terminal;
  }

  async type(text: string): Promise<void> {
    this.#pty.write(text);
    await this.shows(text);
    this.#pty.write(ENTER);
  }

  /** Types the start of a command, and takes the menu's first entry once the menu shows `offered`. */
  async choose(text: string, offered: string): Promise<void> {
    this.#pty.write(text);
    await this.shows(text);
    await this.shows(offered);
    this.#pty.write(ENTER);
  }

  async screen(): Promise<string> {
    await new Promise((drawn) => this.#xterm.write("", drawn));
    const buffer = this.#xterm.buffer.active;
    const rowAt = (row: number) => buffer.getLine(buffer.baseY + row).translateToString();
    return Array.from({ length: ROWS }, (_, row) => rowAt(row).trimEnd())
      .join("\n")
      .trimEnd();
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
}
