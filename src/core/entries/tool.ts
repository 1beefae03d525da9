import * as z from "zod";
import type { Caller } from "#core/project/caller.ts";
import type { JsonObject } from "#core/text/json.ts";
import { validate } from "#core/text/validate.ts";

export interface Tool {
  name: string;
  description: string;
  readOnly: boolean;
  /** A client that goes by this asks its user first. */
  rewrites?: boolean;
  schema: z.ZodObject;
  run(args: JsonObject, caller: Caller): Promise<string>;
}

interface ToolDefinition<Schema extends z.ZodObject> extends Omit<Tool, "schema" | "run"> {
  schema: Schema;
  run(args: z.output<Schema>, caller: Caller): Promise<string>;
}

/** A tool whose arguments are checked against its schema before it runs. */
export function defineTool<Schema extends z.ZodObject>(tool: ToolDefinition<Schema>): Tool {
  return { ...tool, run: (args, caller) => tool.run(validate(tool.schema, args, `The input of ${tool.name}`), caller) };
}

/** The published schema admits other keys, since the caller's stamp is one. */
export function inputSchemaOf({ schema }: Tool): { type: "object" } {
  const { $schema, additionalProperties, ...published } = z.toJSONSchema(schema, { io: "input" });
  return { ...published, type: "object" };
}
