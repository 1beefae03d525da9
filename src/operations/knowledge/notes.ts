import { logError } from "../../platform/log.ts";
import { type Project, pathInProject } from "../../platform/project.ts";
import { MAX_SOURCE_BYTES } from "../../platform/project-files.ts";
import { listFolder, readText } from "../../platform/read.ts";
import { redact } from "../../platform/redact.ts";
import { oneLine } from "../../platform/text.ts";

export interface Note {
  path: string;
  title: string;
  text: string;
}

const NOTES_FOLDER = ".claude/context";
const MAX_NOTES = 200;

export function listNotes(project: Project): Note[] {
  const folder = pathInProject(project, NOTES_FOLDER);
  const names = folder ? listFolder(folder).filter((name) => /\.md$/i.test(name)) : [];
  return names
    .sort()
    .slice(0, MAX_NOTES)
    .flatMap((name) => readNote(project, `${NOTES_FOLDER}/${name}`) ?? []);
}

/** One that cannot be read, or that is a link out of the project, is passed over. */
export function readNote(project: Project, path: string): Note | undefined {
  try {
    const file = pathInProject(project, path);
    const text = file && readText(file, MAX_SOURCE_BYTES);
    if (!text?.trim()) return undefined;
    const title = /^(?:#{1,3}|title:) +(.+)/m.exec(text.slice(0, 2000))?.[1] ?? path.replace(/^.*\/|\.md$/gi, "");
    return { path, title: oneLine(redact(title), 100), text };
  } catch (error) {
    logError("reading a note", error);
    return undefined;
  }
}
