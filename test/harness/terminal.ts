import { join } from "node:path";
import { API_KEY, CLIENT } from "./client.ts";
import { type Pty, requireForE2e, type Sandbox, until } from "./sandbox.ts";

const ROWS = 40;
const ENTER = "\r";

/** An interactive program under a pseudo-terminal, with xterm.js to keep the screen. */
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
    Terminal.onboard(box, project, config);
    const terminal = Terminal.run(box, CLIENT, ["--permission-mode", "manual", ...flags], cols, project);
    await terminal.shows("❯");
    return terminal;
  }

  /** Spares an interactive client its first questions. */
  static onboard(box: Sandbox, project = box.project, config = {}): void {
    const onboarded = {
      hasCompletedOnboarding: true,
      customApiKeyResponses: { approved: [API_KEY.slice(-20)] },
      projects: { [project]: { hasTrustDialogAccepted: true } },
    };
    box.write(join(box.home, ".claude.json"), JSON.stringify({ ...onboarded, ...config }));
  }

  static run(box: Sandbox, file: string, args: string[], cols = 120, cwd = "."): Terminal {
    return new Terminal(box.startOnTerminal(file, args, { cols, rows: ROWS }, cwd), cols);
  }

  press(keys: string): void {
    this.#pty.write(keys);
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
