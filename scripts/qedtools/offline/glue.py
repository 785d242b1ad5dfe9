"""Adapts the JavaScript that Emscripten generated around `lean.wasm` to command-line use."""

import re

from ..command import CommandError

# Each entry is a regular expression and what replaces every match of it.
PATCHES = (
    # Settings and hooks come from host.cjs.
    (r'\Avar Module=typeof Module!="undefined"\?Module:\{\};', 'var Module=require("./host.cjs");'),
    # Every function of Lean or C++ gets a variable that is never read: 99% of the text to parse.
    (r'(?<=[;{])_(?:l_|initialize_|_Z)\w*=Module\["\w+"\]=wasmExports\["\w+"\](?:\.value)?;', ""),
    (r",_(?:l_|initialize_|_Z)\w*(?=[,;])", ""),
    # No other module is ever loaded, so these need no address unless this one imports it.
    (
        r"if\(isInternalSym\(symName\)(?=\)\{continue\}var value=exports)",
        r"\g<0>||!GOT[symName]&&/^(_Z|l_)/.test(symName)",
    ),
    # The interpreter looks up symbols all the time, and each look-up listed every export.
    (
        r"Object\.keys\(lib\.exports\)\.indexOf\(symbol\)",
        "(Object.hasOwn(lib.exports,symbol)?0:-1)",
    ),
    # Lean's own functions are in the table and not among the exports: see symbols.py.
    (
        r"var __dlsym_js=\(handle,symbol,symbolIndex\)=>\{symbol=UTF8ToString\(symbol\);",
        r"\g<0>var address=Module.hooks.addressOf(symbol);if(address)return address;",
    ),
    (r"updateTableMap\(0,wasmTable\.length\)", "updateTableMap(0,Module.hooks.firstSymbol)"),
    # Lean runs on one worker, which needs a deep stack.
    (r"pthreadPoolSize=4", "pthreadPoolSize=1"),
    (r"new Worker\(pthreadMainJs,\{", r"\g<0>resourceLimits:{stackSizeMb:1024},"),
    # That worker reads its imports without asking the main thread.
    (
        r"var proxyToMainThread=\(funcIndex,emAsmAddr,sync,\.\.\.callArgs\)=>\{",
        r"\g<0>var own=!emAsmAddr&&Module.hooks.workerCalls[proxiedFunctionTable[funcIndex].name];"
        r"var answer=own?own({SYSCALLS,memory:wasmMemory.buffer},...callArgs):undefined;"
        r"if(answer!==undefined)return answer;",
    ),
    # `--run` uses the main thread, whose small stack overflows into other data without a fault.
    (
        r"function callMain\(args=\[\]\)\{",
        r"\g<0>{let size=64<<20,low=_malloc(size+16)+15&~15;"
        r"_emscripten_stack_set_limits(low+size,low);stackRestore(low+size)}",
    ),
    # This callback runs between Lean's initialisation and its reading of the command line.
    (r"var ASM_CONSTS=\{938380:\(\)=>\{", r"\g<0>Module.hooks.poseAsNative(HEAPU8);"),
    # As shipped, Lean sees /home and /tmp alone.
    (r'(?:FS\.mount\(NODEFS,\{root:("/\w+")\},\1\);){2}', "Module.hooks.mountMachine(FS,NODEFS);"),
    # The build counts its own calls, and would save the counts in the working folder.
    (r"var ENV=\{\};", 'var ENV={LLVM_PROFILE_FILE:"/dev/null"};'),
    (r'console\.log(?=\("\[DEBUG)', "Module.hooks.ignore"),
)


def patched(script: str) -> str:
    """Apply every patch. One that finds nothing to change is an error."""
    for pattern, replacement in PATCHES:
        script, count = re.subn(pattern, replacement, script)
        if count == 0:
            raise CommandError(f"cannot patch the offline Lean: nothing matches {pattern}")
    return script
