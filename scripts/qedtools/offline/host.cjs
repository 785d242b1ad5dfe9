// The Emscripten `Module` object of the offline Lean: its settings, and the hooks that the
// patches in glue.py call.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const { workerData } = require("node:worker_threads");

// Under server.cjs: Lean's code, and the file that takes the place of both standard streams.
const { compiled, output } = workerData ?? {};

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

// Lean runs on a worker, and Emscripten passes each of its system calls to the main thread. An
// import makes 20,000 of them, and on a busy machine each waits a millisecond for its answer. So
// the worker itself looks for files and reads compiled modules. The functions below are named as
// Emscripten's are; where one returns `undefined`, the main thread gets the call after all.
const NO_SUCH_FILE = 44;
const ACCESS_MODE = 3;
const SEEK_SET = 0;
const FIRST_OWN_DESCRIPTOR = 1 << 20;
const openModules = new Map();

function isOnMachine(file) {
  return file.startsWith("/") && !VIRTUAL_FOLDERS.has(path.normalize(file).split("/")[1]);
}

const workerCalls = {
  ___syscall_stat64({ SYSCALLS }, name, result) {
    const file = SYSCALLS.getStr(name);
    if (!isOnMachine(file)) return undefined;
    try {
      const status = fs.statSync(file, { throwIfNoEntry: false });
      return status ? SYSCALLS.writeStat(result, status) : -NO_SUCH_FILE;
    } catch {
      return undefined;
    }
  },

  ___syscall_openat({ SYSCALLS }, _folder, name, flags) {
    const file = SYSCALLS.getStr(name);
    if (!isOnMachine(file) || !file.endsWith(".olean") || flags & ACCESS_MODE) return undefined;
    try {
      const descriptor = fs.openSync(file, "r");
      openModules.set(FIRST_OWN_DESCRIPTOR + descriptor, { descriptor, position: 0 });
      return FIRST_OWN_DESCRIPTOR + descriptor;
    } catch {
      return undefined;
    }
  },

  ___syscall_fstat64({ SYSCALLS }, id, result) {
    const file = openModules.get(id);
    return file && SYSCALLS.writeStat(result, fs.fstatSync(file.descriptor));
  },

  _fd_read({ memory }, id, vectors, count, result) {
    const file = openModules.get(id);
    if (!file) return undefined;
    const words = new Uint32Array(memory);
    const start = file.position;
    for (let i = 0; i < count; i++) {
      const [address, length] = words.subarray(vectors / 4 + 2 * i, vectors / 4 + 2 * i + 2);
      const target = new Uint8Array(memory, address, length);
      const read = fs.readSync(file.descriptor, target, 0, length, file.position);
      file.position += read;
      if (read < length) break;
    }
    words[result / 4] = file.position - start;
    return 0;
  },

  _fd_seek({ memory }, id, offset, whence, result) {
    const file = openModules.get(id);
    if (!file || whence !== SEEK_SET) return undefined;
    file.position = Number(offset);
    new DataView(memory).setBigInt64(result, offset, true);
    return 0;
  },

  _fd_close(_runtime, id) {
    const file = openModules.get(id);
    if (!file) return undefined;
    openModules.delete(id);
    fs.closeSync(file.descriptor);
    return 0;
  },
};

module.exports = {
  // All that the build can address, from the start.
  INITIAL_MEMORY: 2 * 1024 ** 3,
  thisProgram: path.join(__dirname, "bin", "lean"),
  print: (line) => printLine(output ?? 1, line),
  printErr: (line) => printLine(output ?? 2, line),
  instantiateWasm:
    compiled &&
    (async (imports, receive) => receive(await WebAssembly.instantiate(compiled, imports), compiled)),

  hooks: {
    ignore() {},
    firstSymbol,
    addressOf,
    workerCalls,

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
