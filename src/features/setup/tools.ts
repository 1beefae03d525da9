import * as z from "zod";
import { setUp } from "../operations/install/install.ts";
import { PLACEMENTS } from "../operations/install/statusline-setting.ts";
import { renderSetUp } from "../reports/install.ts";
import { defineTool, type Tool } from "./tool.ts";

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
