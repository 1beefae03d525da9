import { toCode } from "#core/document/inline.ts";
import type { DocumentView } from "#core/document/view.ts";
import { gitStatusOf, pathsOf } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Project } from "#core/project/project.ts";
import { relist } from "#core/session/untracked.ts";
import { lines } from "#core/text/text.ts";
import { KB } from "#core/text/units.ts";
import type { Plan } from "./plan.ts";

export function verificationCommand(view: DocumentView | undefined): string {
  if (view?.verify) return view.verify;
  throw new HandoverError(
    'The document has no verification command. A handover gives one as "verify"; nothing was changed.',
  );
}

const SHOWN_LINES = 40;

/** The one place where text of the document is run. Only `--verify` leads here. */
export async function runVerification(project: Project, { view, branch }: Plan): Promise<string> {
  const command = verificationCommand(view);
  const { execa } = await import("execa");
  const run = execa(command, {
    cwd: project.root,
    shell: true,
    stdin: "ignore",
    all: true,
    buffer: false,
    reject: false,
  });
  let output = "";
  for await (const chunk of run.all.setEncoding("utf8")) output = (output + chunk).slice(-16 * KB);
  const { failed, exitCode, signal } = await run;
  // Its logs and reports are no part of the work.
  const untracked = (await gitStatusOf(project))?.dirty.filter(({ unstaged }) => unstaged === "?") ?? [];
  const work = new Set(branch?.files);
  relist(project, { before: pathsOf(untracked).filter((path) => !work.has(path)) });
  if (!failed) return command;
  throw new HandoverError(
    lines(
      `${toCode(command)} failed (${signal ?? `exit code ${exitCode}`}), so \`done\` stopped.`,
      ...output.split("\n").slice(-SHOWN_LINES),
    ),
  );
}
