// Runs one command of the built command line for each line of JSON on stdin, and answers with a line.
// The bundle is evaluated anew each time, so no state of ours is kept. Only Node's start and the compiling are saved.
const { readFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { createInterface } = require("node:readline");
const { Readable, Writable } = require("node:stream");
const { Script } = require("node:vm");

const [node, , cli] = process.argv;
const stem = join(dirname(cli), "program");
const program = new Script(readFileSync(`${stem}.js`, "utf8"), { filename: `${stem}.js` }).runInThisContext();
const { stdin, stdout, emit, reallyExit } = process;
const ownFolder = process.cwd();

function replaceStream(name, value) {
  Object.defineProperty(process, name, { value, configurable: true });
}

function capture(name) {
  const chunks = [];
  const write = (chunk, _, done) => {
    chunks.push(chunk);
    done();
  };
  replaceStream(name, new Writable({ write }));
  return () => Buffer.concat(chunks).toString();
}

/** The lock's library hooks the process's exit whenever it is loaded. */
function unhook() {
  process.removeAllListeners();
  Object.assign(process, { emit, reallyExit, __signal_exit_emitter__: undefined });
}

createInterface(stdin).on("line", (line) => {
  const { args, cwd, env, input } = JSON.parse(line);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.chdir(cwd);
  process.argv = [node, cli, ...args];
  replaceStream("stdin", Readable.from([Buffer.from(input)]));
  const [output, errors] = [capture("stdout"), capture("stderr")];

  // The command is over when a process of its own would exit: once it has nothing left to do.
  stdin.unref();
  process.once("beforeExit", () => {
    const result = { code: process.exitCode ?? 0, stdout: output(), stderr: errors() };
    process.exitCode = undefined;
    process.chdir(ownFolder);
    unhook();
    stdin.ref();
    stdout.write(`${JSON.stringify(result)}\n`);
  });
  program(require, `${stem}.cjs`, dirname(cli));
});
