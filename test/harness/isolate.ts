import fc from "fast-check";
import { afterAll, inject } from "vitest";
import { Sandbox } from "./sandbox.ts";
import { warmCommandLine } from "./warm.ts";

// Source that runs inside the test process gets a scratch home and an empty environment too.
const box = new Sandbox();
for (const name of Object.keys(process.env)) if (!name.startsWith("VITEST")) delete process.env[name];
Object.assign(process.env, box.env);
afterAll(() => box.dispose());

Sandbox.shortcut = inject("isQuick") ? warmCommandLine(box) : undefined;

fc.configureGlobal({ seed: 20_260_101, numRuns: 200 });
