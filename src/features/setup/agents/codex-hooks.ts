// Our hooks in Codex's `hooks.json`. They go last, since Codex remembers what is trusted by its place in the list.

import { findNodeAtLocation, type Node, parseTree } from "jsonc-parser";
import { HandoverError } from "#core/platform/errors.ts";
import { asObject, asObjects, isObject, type JsonObject } from "#core/text/json.ts";
import { present } from "#core/text/text.ts";
import { parseJson } from "#core/text/validate.ts";
import { withLastChild, withoutNode } from "../json-edits.ts";
import { type ConfigEdit, hookGroup } from "./setup.ts";

function hooksOf(root: string): Record<string, JsonObject> {
  const group = (options: JsonObject = {}, matcher?: string) => hookGroup(root, "codex", options, matcher);
  return {
    // Without this, a long brief loses its middle.
    SessionStart: group({ additionalContextLimit: 0 }),
    UserPromptSubmit: group(),
    PreToolUse: group({}, "^(Bash|mcp__handover__.*)$"),
    Stop: group(),
    SessionEnd: group(),
  };
}

const EMPTY = '{"hooks":{}}\n';

function treeOf(text: string): Node {
  if (!isObject(parseJson(text, "It"))) throw new HandoverError("It must hold one JSON object.");
  return parseTree(text) as Node;
}

/** What we add around a group starts with a tab and a space, by which it is told from a list that was the user's. */
const OUR_GAP = "\t ";

export const HOOKS_FILE: ConfigEdit = {
  add(original, root) {
    let text = original.trim() ? original : EMPTY + original;
    for (const [event, group] of Object.entries(hooksOf(root))) {
      const tree = treeOf(text);
      const [hooks, list] = [["hooks"], ["hooks", event]].map((path) => findNodeAtLocation(tree, path));
      if ((hooks && hooks.type !== "object") || (list && list.type !== "array"))
        throw new HandoverError(`Its "hooks" must be an object of lists.`);
      const [item, member] = [JSON.stringify(group), `"${event}":${OUR_GAP}[${JSON.stringify(group)}]`];
      text = withLastChild(text, list ?? hooks ?? tree, list ? item : hooks ? member : `"hooks":${OUR_GAP}{${member}}`);
    }
    return text;
  },
  isCurrent(text, root) {
    const hooks = asObject(asObject(parseJson(text.trim() || "{}", "It")).hooks);
    return Object.entries(hooksOf(root)).every(([event, group]) =>
      asObjects(hooks[event]).some((each) => JSON.stringify(each) === JSON.stringify(group)),
    );
  },
  remove(original) {
    if (!original.trim()) return original;
    const hooks = findNodeAtLocation(treeOf(original), ["hooks"]);
    const lists = (hooks?.children ?? []).flatMap(({ children }) => children?.[1] ?? []);
    const isOurGroup = (node: Node) => {
      const commands = findNodeAtLocation(node, ["hooks"])?.children?.map(
        (hook) => findNodeAtLocation(hook, ["command"])?.value,
      );
      return commands?.length === 1 && /launch\.cjs'? agent codex$/.test(String(commands[0]));
    };
    const isOurShell = (node: Node) => node.children?.length === 0 && original.slice(0, node.offset).endsWith(OUR_GAP);
    const ours =
      lists.flatMap(({ children = [] }) => children).find(isOurGroup) ??
      present(...lists, hooks).find(isOurShell)?.parent;
    if (ours) return this.remove(withoutNode(original, ours));
    return original.startsWith(EMPTY) ? original.slice(EMPTY.length) : original;
  },
};
