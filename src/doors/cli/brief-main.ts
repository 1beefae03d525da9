import { printBrief } from "./brief.ts";
import { runCommand } from "./io.ts";

runCommand(() => printBrief({}));
