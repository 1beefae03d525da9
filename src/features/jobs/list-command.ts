import type { JsonOption } from "#core/entries/terminal.ts";
import { answer, here, print } from "#core/entries/terminal.ts";
import { lines } from "#core/text/text.ts";
import { Board } from "./board.ts";
import { renderList } from "./report.ts";

export function printJobs({ ready = false, json }: JsonOption & { ready?: boolean }): void {
  const board = new Board(here());
  const jobs = board.list().filter((each) => each.ready || !ready);
  answer({ json }, jobs, () => renderList(jobs, ready));
  print(lines(...board.problems.values()), process.stderr);
}
