import * as z from "zod";
import { defineTool, type Tool } from "#core/entries/tool.ts";
import { recall } from "./recall.ts";
import { renderHits } from "./reports.ts";

export const KNOWLEDGE_TOOLS: Tool[] = [
  defineTool({
    name: "recall",
    description: "Search what earlier sessions learned, tried, retired and were asked, and the project's notes",
    readOnly: true,
    schema: z.object({
      query: z.string().describe("Words, an identifier, a path, or the id of a hit"),
      limit: z.int().positive().default(8),
    }),
    run: async ({ query, limit }, { project }) => renderHits(await recall(project, query, limit), query),
  }),
];
