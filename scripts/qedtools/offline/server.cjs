// Runs Lean again and again in one process, so that Node compiles and optimises its code once.
// Each run has a new instance and a new memory: nothing else passes from one to the next.
//
// A line of input is a JSON object with `folder`, `imports`, `args` and `log`, the file that takes
// what Lean prints. The answer is a line with Lean's exit status.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const readline = require("node:readline");
const { Worker } = require("node:worker_threads");

const compiled = new WebAssembly.Module(fs.readFileSync(path.join(__dirname, "lean.wasm")));

function run({ folder, imports, args, log }) {
  process.chdir(folder);
  const output = fs.openSync(log, "w");
  const worker = new Worker(path.join(__dirname, "lean.cjs"), {
    argv: [...process.argv.slice(2), ...args],
    env: { LEAN_PATH: `${path.join(__dirname, "lib", "lean")}:${imports}` },
    resourceLimits: { stackSizeMb: 1024 },
    workerData: { compiled, output },
  });
  let crashed = false;
  worker.on("error", (error) => {
    crashed = true;
    fs.writeSync(output, `${error?.message ?? error}\n`);
  });
  return new Promise((resolve) => {
    worker.on("exit", (status) => {
      fs.closeSync(output);
      process.chdir(__dirname);
      resolve(crashed ? 1 : status);
    });
  });
}

async function serve() {
  for await (const line of readline.createInterface({ input: process.stdin })) {
    fs.writeSync(1, `${await run(JSON.parse(line))}\n`);
  }
}

serve();
