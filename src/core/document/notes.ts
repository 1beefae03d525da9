import { readdirSync } from "node:fs";
import { readText } from "#core/files/read.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { logError } from "#core/platform/log.ts";
import { type Project, pathInProject } from "#core/project/project.ts";
import { MAX_SOURCE_BYTES } from "#core/project/project-files.ts";
import { redact } from "#core/text/redact.ts";
import { oneLine } from "#core/text/text.ts";

export interface Note {
  path: string;
  title: string;
  text: string;
}

const NOTES_FOLDER = ".claude/context";
/** For a page of titles. A search reads them all. */
export const MAX_NOTES = 200;

/** Those of a folder come before those of its subfolders. Links to folders are not followed. */
export function notePaths(project: Project, folder = NOTES_FOLDER): string[] {
  const path = pathInProject(project, folder);
  const found = (path && unlessMissing(() => readdirSync(path, { withFileTypes: true }))) || [];
  const paths = (areFolders: boolean) =>
    found.flatMap((each) => (each.isDirectory() === areFolders ? `${folder}/${each.name}` : [])).sort();
  return [
    ...paths(false).filter((name) => /\.(?:md|markdown)$/i.test(name)),
    ...paths(true).flatMap((inner) => notePaths(project, inner)),
  ];
}

export function listNotes(project: Project, paths = notePaths(project).slice(0, MAX_NOTES)): Note[] {
  return paths.flatMap((path) => readNote(project, path) ?? []);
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
