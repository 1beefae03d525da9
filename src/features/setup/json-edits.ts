// Edits that change no other byte of a JSON text. The library's own would reformat the lines around them.

import type { Node } from "jsonc-parser";

export const endOf = (node: Node): number => node.offset + node.length;

export function withLastChild(text: string, parent: Node, child: string): string {
  const last = parent.children?.at(-1);
  const at = last ? endOf(last) : parent.offset + 1;
  return text.slice(0, at) + (last ? "," : "") + child + text.slice(at);
}

export function withoutNode(text: string, node: Node): string {
  const siblings = node.parent?.children ?? [];
  const [before, after] = [siblings[siblings.indexOf(node) - 1], siblings[siblings.indexOf(node) + 1]];
  if (before) return text.slice(0, endOf(before)) + text.slice(endOf(node));
  return text.slice(0, node.offset) + text.slice(after?.offset ?? endOf(node));
}
