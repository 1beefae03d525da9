import { answer, here, type JsonOption, print } from "#core/entries/terminal.ts";
import { lines } from "#core/text/text.ts";
import { Board } from "#core/work/board.ts";
import { renderList } from "./report.ts";

export function printJobs({ ready = false, json }: JsonOption & { ready?: boolean }): void {
  const board = new Board(here());
  const jobs = board.list().filter((each) => each.ready || !ready);
  answer({ json }, jobs, () => renderList(jobs, ready));
  print(lines(...board.problems.values()), process.stderr);
}
