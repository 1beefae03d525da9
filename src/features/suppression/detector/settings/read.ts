import type { Node as JsonNode } from "jsonc-parser";
import type { AST } from "toml-eslint-parser";
import type { Source } from "#core/source/source.ts";
import { fold } from "#core/text/text.ts";

/** One value of a file, or one line of a value that has several. */
export interface Setting {
  /** Its keys, without positions in lists: `jobs.test.steps.run`. */
  path: string;
  key: string;
  value: string;
  row: number;
  /** What it is inside of, outermost first. Each is known by its keys and positions. */
  scopes: string[];
  /** The line that its value continues, or else the value. */
  command: string;
}

type Keys = readonly (string | number)[];
type Emit = (keys: Keys, value: string, row: number) => void;
/** Throws if the file is not well formed. */
type Reader = (source: Source, emit: Emit) => Promise<void>;

const MAX_DEPTH = 16;

async function readYaml(source: Source, emit: Emit): Promise<void> {
  const { isMap, isScalar, isSeq, parseAllDocuments } = await import("yaml");
  const visit = (node: unknown, keys: Keys): void => {
    if (isMap(node)) for (const { key, value } of node.items) visit(value, [...keys, String(key)]);
    else if (isSeq(node)) for (const [index, item] of node.items.entries()) visit(item, [...keys, index]);
    else if (isScalar(node) && node.range) {
      const [first, last] = [source.rowAt(node.range[0]), source.rowAt(node.range[1] - 1)];
      if (last <= first) emit(keys, node.source ?? "", first);
      else for (let row = first + (node.type === "PLAIN" ? 0 : 1); row <= last; row++) emitLine(keys, row);
    }
  };
  const emitLine = (keys: Keys, row: number) => source.statement(row) && emit(keys, source.statement(row), row);
  for (const document of parseAllDocuments(textOf(source), { uniqueKeys: false, prettyErrors: false })) {
    if (document.errors[0]) throw document.errors[0];
    visit(document.contents, []);
  }
}

async function readJson(source: Source, emit: Emit): Promise<void> {
  const { parseTree } = await import("jsonc-parser");
  const visit = ({ type, children = [], value, offset }: JsonNode, keys: Keys): void => {
    if (type === "property") children[1] && visit(children[1], [...keys, children[0]?.value]);
    else if (value !== undefined) emit(keys, String(value), source.rowAt(offset));
    else for (const [index, child] of children.entries()) visit(child, type === "array" ? [...keys, index] : keys);
  };
  const tree = parseTree(textOf(source), [], { allowTrailingComma: true });
  if (!tree?.children || source.statement(0).startsWith('"') || !source.statement(0)) throw new Error("A fragment");
  visit(tree, []);
}

async function readToml(source: Source, emit: Emit): Promise<void> {
  const { getStaticTOMLValue, parseTOML } = await import("toml-eslint-parser");
  const visit = (node: AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode, keys: Keys): void => {
    if (node.type === "TOMLKeyValue") visit(node.value, [...keys, ...getStaticTOMLValue(node.key)]);
    else if (node.type === "TOMLArray") for (const [at, item] of node.elements.entries()) visit(item, [...keys, at]);
    else if (node.type !== "TOMLValue")
      for (const pair of node.body) visit(pair, node.type === "TOMLTable" ? node.resolvedKey : keys);
    else
      for (const [at, line] of String(node.value).split("\n").reverse().entries())
        emit(keys, line, Math.max(node.loc.start.line, node.loc.end.line - at) - 1);
  };
  for (const node of parseTOML(textOf(source)).body[0].body) visit(node, []);
}

async function readXml(source: Source, emit: Emit): Promise<void> {
  const parser = (await import("sax")).default.parser(true);
  const keys: (string | number)[] = [];
  // A fragment closes tags that it never opened.
  parser.onerror = () => parser.resume();
  parser.onopentagstart = ({ name }) => keys.push(parser.position, name);
  parser.onclosetag = () => keys.splice(-2);
  parser.onattribute = ({ name, value }) => emit([...keys.slice(0, 2 * MAX_DEPTH), name], value, parser.line);
  parser.ontext = (text) => {
    // A Maven plugin's settings are known by its name, which stands beside them.
    if (keys.at(-1) === "artifactId" && keys.at(-3) === "plugin") keys[keys.length - 3] = text;
    for (const [at, line] of text.split("\n").reverse().entries()) if (line.trim()) emit(keys, line, parser.line - at);
  };
  parser.write(textOf(source));
}

const PAIR = /^(?:- )?(?:\{ ?)?["']?([\w@][\w@/.*-]*)["']?(?: ?[:+?]?= ?|:(?: |$)|\.set\()(.*)/;

/** By indentation: INI files, scripts, settings that are programs, and the pieces of a file that an edit shows. */
function readOutline(source: Source, emit: Emit): void {
  const open: { indent: number; key: string | number }[] = [];
  for (const row of source.rows.text.keys()) {
    const text = source.statement(row);
    if (!/\w/.test(text)) continue;
    const section = source.language === "ini" ? /^\[+(.*?)\]+$/.exec(text)?.[1] : undefined;
    const isItem = text.startsWith("- ");
    const indent = section ? -1 : source.indent(row) + (isItem ? 2 : 0);
    while ((open.at(-1)?.indent ?? -2) >= indent - (isItem ? 1 : 0)) open.pop();
    if (isItem) open.push({ indent: indent - 1, key: row });
    const isCommand =
      source.language === "shell" || (/make|ini/.test(source.language) && indent > 0 && !text.includes(" = "));
    const [, key = section, value = text.replace(/^- /, "")] = (!isCommand && PAIR.exec(text)) || [];
    const block = key ?? (/[{[(]$/.test(text) ? text.match(/[\w-]+/g)?.join(" ") : undefined);
    if (block) open.push({ indent, key: block });
    const bare = value.replace(/[,;]$/, "");
    const keys = open.slice(0, 2 * MAX_DEPTH + 1).map(({ key }) => key);
    // In a program, only the quotes tell a text from a variable.
    if (!section && /\w/.test(bare))
      emit(keys, isProgram(source) ? bare : bare.replace(/^(["'])([^"']*)\1$/, "$2"), row);
  }
}

export const isProgram = ({ language }: Source): boolean => language === "js" || language === "jvm";
const textOf = ({ rows }: Source): string => rows.text.join("\n");

const READERS: Partial<Record<string, Reader>> = { yaml: readYaml, json: readJson, toml: readToml, xml: readXml };

export async function readSettings(source: Source): Promise<Setting[]> {
  const settings: Setting[] = [];
  const emit: Emit = (keys, text, row) => {
    if (keys.length > 2 * MAX_DEPTH) return;
    const names = keys.filter((key) => typeof key === "string");
    const [value, last] = [fold(text), settings.at(-1)];
    const continues = last && (last.value.endsWith("\\") || (value.startsWith("--") && last.key === names.at(-1)));
    settings.push({
      path: names.join("."),
      key: names.at(-1) ?? "",
      value,
      row,
      scopes: keys.map((_, depth) => keys.slice(0, depth).join(".")),
      command: continues ? last.command : value,
    });
  };
  const read = READERS[source.path.endsWith(".toml") ? "toml" : source.language];
  const isRead = await read?.(source, emit).then(
    () => true,
    () => false,
  );
  if (!isRead) readOutline(source, emit);
  return settings;
}
