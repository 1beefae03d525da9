import { readFileSync } from "node:fs";
import { readText } from "#core/files/read.ts";
import { writeAtomic } from "#core/files/write.ts";
import { requireRepository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { rememberRoots } from "#core/project/known-roots.ts";
import { DOCUMENT_PATH, type Project, requireInProject } from "#core/project/project.ts";
import { detectEncoding } from "#core/text/decode.ts";
import { present } from "#core/text/text.ts";
import { MB } from "#core/text/units.ts";
import { setDriver } from "./driver-setting.ts";

export interface Initialised {
  mergeDriver: boolean;
  /** The files that now differ, and want committing. */
  changed: string[];
}

const ATTRIBUTE = `${DOCUMENT_PATH} merge=handover`;
const [BEGIN, END] = ["<!-- handover:begin -->", "<!-- handover:end -->"];
const AGENTS_BLOCK = `${BEGIN}
## Handover

\`${DOCUMENT_PATH}\` carries the work from one session to the next, whichever agent runs it.

- To start, run \`handover brief\`. Its standing instructions apply, and it says whose they are. \`handover recall QUERY\` finds older notes.
- To stop, send what is new: \`echo '{"summary": "…", "nextSteps": ["…"], "learnings": [{"text": "…", "files": ["src/a.ts:10"]}]}' | handover save\`. This makes a WIP commit, unless you add \`--no-commit\`. \`handover save --help\` lists the other keys.
- \`handover mcp\` serves the same as MCP tools. Without the command, read the file, and add to it by hand.
${END}`;

/** Sets up one repository. It can be run again. */
export async function init(project: Project, { agents = false } = {}): Promise<Initialised> {
  if (!agents) requireRepository(project, "init");
  const edits = present(
    project.git &&
      edit(project, ".gitattributes", (text, eol) =>
        /^\S*handover\.md\s.*merge=handover/m.test(text) ? text : appended(text, ATTRIBUTE, eol),
      ),
    agents && edit(project, "AGENTS.md", withAgentsBlock),
  );
  if (project.git) await setDriver(project);
  for (const { path, text } of edits) writeAtomic(path, text);
  rememberRoots(project);
  return { mergeDriver: project.git !== undefined, changed: edits.map(({ name }) => name) };
}

/** A change to a person's file that keeps every other byte, or `undefined` if there is nothing to change. */
function edit(
  project: Project,
  name: string,
  change: (text: string, eol: string) => string,
): { name: string; path: string; text: string } | undefined {
  const path = requireInProject(project, name);
  const bytes = readText(path, MB) === undefined ? Buffer.alloc(0) : readFileSync(path);
  if (detectEncoding(bytes) !== "utf-8")
    throw new HandoverError(`${path} is UTF-16. Save it as UTF-8 and try again; nothing was changed.`);
  const old = bytes.toString();
  const text = change(old, old.includes("\r\n") ? "\r\n" : "\n");
  return text === old ? undefined : { name, path, text };
}

function appended(text: string, addition: string, eol: string): string {
  return `${text}${text && !text.endsWith("\n") ? eol : ""}${addition}${eol}`;
}

function withAgentsBlock(text: string, eol: string): string {
  const block = AGENTS_BLOCK.replaceAll("\n", eol);
  const [start, end] = [text.indexOf(BEGIN), text.indexOf(END)];
  if (start === -1 && end === -1) return appended(text, (text ? eol : "") + block, eol);
  if (start !== -1 && end > start) return text.slice(0, start) + block + text.slice(end + END.length);
  throw new HandoverError(
    `AGENTS.md has only half of the markers ${BEGIN} and ${END}. Remove it and try again; nothing was changed.`,
  );
}
