import * as z from "zod";
import { defineTool, type Tool } from "#core/entries/tool.ts";
import { setUp } from "./install.ts";
import { renderSetUp } from "./reports.ts";
import { PLACEMENTS } from "./statusline-setting.ts";

export const SETUP_TOOL: Tool = defineTool({
  name: "setup",
  description: "For /handover:setup: set the statusline, and say how to reach the command line",
  readOnly: false,
  schema: z.object({
    statusline: z
      .enum(PLACEMENTS)
      .optional()
      .describe("Only at the user's word: what to do about a statusline that they have"),
    ascii: z.boolean().optional(),
  }),
  run: async (options) => renderSetUp(await setUp(options)),
});
