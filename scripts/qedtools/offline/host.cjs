// The Emscripten `Module` object of the offline Lean: its settings, and the hooks that the
// patches in glue.py call.
"use strict";

const fs = require("node:fs");
const path = require("node:path");

// Emscripten keeps its own versions of these.
const VIRTUAL_FOLDERS = new Set(["dev", "proc", "sys"]);

// Addresses at which Lean remembers that it runs under Emscripten. While they are set, importing
// leaves out the compiler's auxiliary declarations, which `#eval`, `--run` and tactics need.
const IS_EMSCRIPTEN_ADDRESSES = [1084012, 1215092];

// The build traces its start-up on the standard streams.
const TRACE_PATTERNS = [/^\[DEBUG:/, /^ {2}- \/.*\.olean/, /^ {2}mainModule\?/];

const FULL_PIPE_PAUSE_MS = 5;

// Writes all of `bytes`, even to a non-blocking pipe whose reader is slow.
function writeAll(descriptor, bytes) {
  let written = 0;
  while (written < bytes.length) {
    try {
      written += fs.writeSync(descriptor, bytes, written);
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_PAUSE_MS);
    }
  }
}

function printLine(descriptor, line) {
  if (!TRACE_PATTERNS.some((pattern) => pattern.test(line))) {
    writeAll(descriptor, Buffer.from(`${line}\n`));
  }
}

const firstSymbol = Number(fs.readFileSync(path.join(__dirname, "first-symbol.txt"), "latin1"));
let symbols;

// The place of a Lean function in the table, or 0. The names are sorted, in the table's order.
function addressOf(name) {
  symbols ??= fs.readFileSync(path.join(__dirname, "symbols.txt"), "latin1").split("\n");
  let [low, high] = [0, symbols.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (symbols[middle] < name) low = middle + 1;
    else high = middle;
  }
  return symbols[low] === name ? firstSymbol + low : 0;
}

module.exports = {
  // All that the build can address, from the start.
  INITIAL_MEMORY: 2 * 1024 ** 3,
  thisProgram: path.join(__dirname, "bin", "lean"),
  print: (line) => printLine(1, line),
  printErr: (line) => printLine(2, line),

  hooks: {
    ignore() {},
    firstSymbol,
    addressOf,

    poseAsNative(memory) {
      for (const address of IS_EMSCRIPTEN_ADDRESSES) memory[address] = 0;
    },

    // Gives each of the machine's files the same path inside as outside.
    mountMachine(FS, NODEFS) {
      for (const name of fs.readdirSync("/")) {
        const folder = `/${name}`;
        const isFolder = fs.existsSync(folder) && fs.statSync(folder).isDirectory();
        if (isFolder && !VIRTUAL_FOLDERS.has(name)) {
          FS.mkdirTree(folder);
          FS.mount(NODEFS, { root: fs.realpathSync(folder) }, folder);
        }
      }
    },
  },
};
