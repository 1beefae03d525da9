import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { CHECKOUT } from "./sandbox.ts";

const FIRST = "release-0.1.0";
const folderOf = (release) => join(CHECKOUT, "test/fixtures", release);

/** The release named state after the project's path. Its two hashes are copied here, so that a change in src/ shows. */
export function placeholders({ base, project }) {
  let fnv = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(project)) fnv = BigInt.asUintN(64, (fnv ^ BigInt(byte)) * 0x100000001b3n);
  return {
    __SANDBOX__: base,
    __PATH_KEY__: fnv.toString(16).padStart(16, "0"),
    __WORKTREE__: createHash("sha256").update(project).digest("hex").slice(0, 8),
  };
}

function fill(box, text) {
  return Object.entries(placeholders(box)).reduce((now, [name, value]) => now.replaceAll(name, value), text);
}

/** A fixture, as if the release had written it in this sandbox. */
export function stored(box, name, release = FIRST) {
  return fill(box, readFileSync(join(folderOf(release), name), "utf8"));
}

/** Writes the files of one of the fixtures' folders into `target`. */
export function unpack(box, folder, target, release = FIRST) {
  const source = join(folderOf(release), folder);
  for (const entry of readdirSync(source, { recursive: true, withFileTypes: true }).filter((each) => each.isFile())) {
    const name = relative(source, join(entry.parentPath, entry.name));
    box.write(join(target, fill(box, name)), stored(box, join(folder, name), release));
  }
}

/** The project as the release left it: its commits, its snapshot and its state. The transcripts are gone. */
export async function unpackProject(box, release = FIRST) {
  await box.git("init", "--quiet");
  await box.check("git", ["fast-import", "--quiet"], { input: stored(box, "repository.fast-export", release) });
  await box.git("reset", "--quiet", "--hard");
  unpack(box, "state", ".git/handover", release);
}

/** The flags that a command's help lists, each followed by its choices, and the choices of its arguments. */
export function flagsIn(help) {
  const rows = help.replace(/\n {4,}/g, " ").split("\n");
  return rows.flatMap((row) => {
    const [, name] = /^ {2}(?:-\w, )?([\w-]+)/.exec(row) ?? [];
    const choices = /choices: ((?:"[^"]+"(?:, )?)+)/.exec(row)?.[1].match(/[^", ]+/g) ?? [];
    return [...(name?.startsWith("--") ? [name] : []), ...choices.map((choice) => `${name} ${choice}`)];
  });
}

/** Every key in a JSON value, as a path with the type of what it holds: `.tasks[].subject: string`. */
export function keysOf(value, path = "") {
  if (Array.isArray(value))
    return [...new Set([`${path}: list`, ...value.flatMap((item) => keysOf(item, `${path}[]`))])];
  if (value === null || typeof value !== "object") return [`${path}: ${value === null ? "null" : typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => keysOf(item, `${path}.${key}`));
}

/** Every key that a JSON schema takes, as a path, and every value of a choice. */
export function inputsOf(schema, path = "") {
  const { properties = {}, items, anyOf = [], enum: choices = [] } = schema;
  return [
    ...choices.map((choice) => `${path} ${choice}`),
    ...Object.entries(properties).flatMap(([key, inner]) => [`${path}.${key}`, ...inputsOf(inner, `${path}.${key}`)]),
    ...(items ? inputsOf(items, `${path}[]`) : []),
    ...anyOf.flatMap((inner) => inputsOf(inner, path)),
  ];
}

/** Does one step of interface.json's script, and gives the command's JSON. */
export async function play({ write = {}, command, input }, box, run) {
  for (const [name, content] of Object.entries(write)) box.write(name, content);
  const { stdout } = await run([...command.split(" "), "--json"], { input: JSON.stringify(input) });
  return JSON.parse(stdout);
}
