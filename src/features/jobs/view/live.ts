import { setTimeout as sleep } from "node:timers/promises";
import {
  type Component,
  matchesKey,
  ProcessTerminal,
  TUI,
  truncateToWidth,
  wrapTextWithAnsi,
} from "@earendil-works/pi-tui";
import chalk from "chalk";
import { print } from "#core/entries/terminal.ts";
import { messageOf } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { redact } from "#core/text/redact.ts";
import { printable } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import { Board } from "#core/work/board.ts";
import { renderShown } from "../report.ts";
import { renderStarted, startJob } from "../start.ts";
import { type Row, renderBoard, viewBoard } from "./rows.ts";

const KEYS = {
  list: "↑↓ move · enter open · s start · b start in the background · q quit",
  job: "↑↓ scroll · esc back · s start · b start in the background · q quit",
};
const STYLES: Record<Row["kind"], (text: string) => string> = {
  heading: chalk.bold,
  milestone: chalk.cyan,
  job: String,
  plain: String,
};

/** The board in a terminal. It ends with the id of a job to start in this terminal, if any. */
class LiveBoard implements Component {
  readonly #caller: Caller;
  readonly #tui = new TUI(new ProcessTerminal());
  #rows: Row[] = [];
  #selected?: string;
  /** The job that is open, and how far it is scrolled. */
  #opened?: { text: string; top: number };
  #message = "";
  #end?: (toStart?: string) => void;

  constructor(caller: Caller) {
    this.#caller = caller;
  }

  async run(): Promise<string | undefined> {
    await this.#refresh();
    this.#tui.addChild(this);
    this.#tui.setFocus(this);
    this.#tui.start();
    let isOver = false;
    const ended = new Promise<string | undefined>((end) => {
      this.#end = end;
    }).finally(() => {
      isOver = true;
    });
    while (!isOver) {
      await Promise.race([ended, sleep(SECOND, undefined, { ref: false })]);
      if (!isOver) await this.#attempt(() => this.#refresh());
    }
    this.#tui.stop();
    return ended;
  }

  async #refresh(): Promise<void> {
    const { project } = this.#caller;
    this.#rows = renderBoard(await viewBoard(project));
    if (!this.#rows.some(({ id }) => id && id === this.#selected)) this.#selected = this.#rows.find(({ id }) => id)?.id;
    const [board, opened] = [new Board(project), this.#opened];
    if (opened && this.#selected)
      opened.text = printable(redact(await renderShown(board, board.listed(board.require(this.#selected)))));
  }

  async #attempt(action: () => Promise<unknown>): Promise<void> {
    await action().catch((error: unknown) => {
      this.#message = messageOf(error);
    });
    this.#tui.requestRender();
  }

  handleInput(key: string): void {
    const [id, opened] = [this.#selected, this.#opened];
    const step =
      matchesKey(key, "down") || matchesKey(key, "j") ? 1 : matchesKey(key, "up") || matchesKey(key, "k") ? -1 : 0;
    this.#message = "";
    if (matchesKey(key, "q") || matchesKey(key, "ctrl+c")) this.#end?.();
    else if (matchesKey(key, "escape")) this.#opened = undefined;
    else if (step && opened) opened.top = Math.max(0, opened.top + step);
    else if (step) this.#move(step);
    else if (id && matchesKey(key, "enter")) this.#opened = { text: "", top: 0 };
    else if (id && matchesKey(key, "s")) this.#end?.(id);
    else if (id && matchesKey(key, "b")) void this.#attempt(() => this.#startInBackground(id));
    void this.#attempt(async () => this.#opened?.text === "" && this.#refresh());
  }

  #move(step: number): void {
    const ids = this.#rows.flatMap(({ id }) => id ?? []);
    this.#selected = ids[ids.indexOf(this.#selected ?? "") + step] ?? this.#selected;
  }

  #startInBackground(id: string): Promise<unknown> {
    return startJob(this.#caller, id, true, (started) => {
      this.#message = renderStarted(started);
    });
  }

  render(width: number): string[] {
    const foot = [...wrapTextWithAnsi(printable(this.#message), width), chalk.dim(KEYS[this.#opened ? "job" : "list"])];
    const height = Math.max(1, this.#tui.terminal.rows - foot.length - 1);
    return [...this.#body(width, height), ...foot].map((line) => truncateToWidth(line, width, "…"));
  }

  #body(width: number, height: number): string[] {
    if (this.#opened) {
      const all = wrapTextWithAnsi(this.#opened.text.replaceAll("\t", "  "), width);
      this.#opened.top = Math.min(this.#opened.top, Math.max(0, all.length - height));
      return all.slice(this.#opened.top, this.#opened.top + height);
    }
    const at = this.#rows.findIndex(({ id }) => id && id === this.#selected);
    const top = Math.max(0, Math.min(at - (height >> 1), this.#rows.length - height));
    return this.#rows
      .slice(top, top + height)
      .map(({ text, kind, id }) =>
        id && id === this.#selected ? chalk.inverse(`  ›${text.slice(3)}`) : STYLES[kind](text),
      );
  }

  invalidate(): void {
    // Nothing is cached between two renders.
  }
}

export async function watchBoard(caller: Caller): Promise<void> {
  const id = await new LiveBoard(caller).run();
  if (id) await startJob(caller, id, false, (started) => print(renderStarted(started)));
}
