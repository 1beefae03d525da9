import { isObject } from "#core/text/json.ts";

type Type = "string" | "number" | "boolean" | "object";

/**
 * A schema: a type, a list of one shape, or an object. A key that ends in `?` may be missing, `*` stands for every
 * key, and keys that it doesn't name pass. Loading zod would take the statusline over its budget.
 */
export type Shape = Type | readonly [Shape] | { readonly [key: string]: Shape };

/** The path of the first value that doesn't have its shape. */
export function findMisfit(value: unknown, shape: Shape, path = ""): string | undefined {
  if (typeof shape === "string")
    return (shape === "object" ? isObject(value) : typeof value === shape) ? undefined : path;
  const isList = Array.isArray(shape);
  if (isList ? !Array.isArray(value) : !isObject(value)) return path;
  const members = value as Record<string, unknown>;
  for (const [key, inner] of Object.entries<Shape>(shape)) {
    for (const name of isList || key === "*" ? Object.keys(members) : [key.replace("?", "")]) {
      const isLeftOut = key.endsWith("?") && members[name] === undefined;
      const misfit = isLeftOut ? undefined : findMisfit(members[name], inner, `${path}.${name}`);
      if (misfit !== undefined) return misfit;
    }
  }
  return undefined;
}
