"""Compiles modules in import order, several at once, keeping the results in the cache.

A module's key hashes the compiler, its options, the module's name and text, and the keys of its
imports. A module is compiled in a folder that holds those things and no others, so an entry can
serve any checkout.
"""

import asyncio
import re
import time
from collections import Counter
from collections.abc import Iterable
from enum import Enum
from pathlib import Path

from .. import cache
from ..command import CommandError, duration, progress
from ..project import Module, Project
from .compiler import Compiler

_LOCK_RETRY_SECONDS = 0.5
_WARNING = re.compile(r"^\S+:\d+:\d+: warning\b", re.MULTILINE)
_OUT_OF_MEMORY = "worker sent an error"


class Outcome(Enum):
    """What became of a module. Those that import one with warnings are still compiled."""

    COMPILED = "compiled"
    CACHED = "cached"
    WARNED = "with warnings"
    FAILED = "failed"
    BLOCKED = "blocked by an import"


class Build:
    """Some modules and all that they import."""

    def __init__(self, project: Project, names: Iterable[str], lean: Path, version: str) -> None:
        """`lean` is the compiler; `version` changes whenever its output may."""
        self._project = project
        self._lean = lean
        self._modules = project.closure(names)
        self._entries: dict[str, Path] = {}
        self._outcomes: dict[str, Outcome] = {}
        for module in self._modules:
            imported = (self._entries[name].name for name in self._own_imports(module))
            key = cache.digest(
                version, repr(project.lakefile.flags), module.name, module.text, *imported
            )
            self._entries[module.name] = cache.folder("modules") / key

    def run(self, jobs: int) -> dict[str, Outcome]:
        """Compile what the cache lacks. Any error or warning, cached or new, fails the build."""
        started = time.monotonic()
        asyncio.run(self._build_all(jobs))
        counts = Counter(self._outcomes.values())
        summary = ", ".join(f"{counts[kind]} {kind.value}" for kind in Outcome if counts[kind])
        if summary:
            progress(f"offline Lean: {summary} in {duration(time.monotonic() - started)}")
        rejected = [
            name
            for name, outcome in self._outcomes.items()
            if outcome in (Outcome.WARNED, Outcome.FAILED)
        ]
        if rejected:
            raise CommandError(f"errors or warnings in {', '.join(rejected)}")
        return self._outcomes

    def link(self, folder: Path, names: Iterable[str]) -> None:
        """Lay out built modules and their imports in `folder`, as `LEAN_PATH` wants them."""
        for module in self._project.closure(names):
            link = folder / module.path.with_suffix(".olean")
            link.parent.mkdir(parents=True, exist_ok=True)
            link.hardlink_to(self._entries[module.name] / "module.olean")

    def _own_imports(self, module: Module) -> list[str]:
        return [name for name in module.imports if self._project.owns(name)]

    async def _build_all(self, jobs: int) -> None:
        compilers = [Compiler(self._lean) for _ in range(jobs)]
        # The last to finish is used next, so a chain of imports starts only one.
        idle: asyncio.LifoQueue[Compiler] = asyncio.LifoQueue()
        for compiler in compilers:
            idle.put_nowait(compiler)
        tasks: dict[str, asyncio.Task[None]] = {}

        async def build(module: Module) -> None:
            for name in self._own_imports(module):
                await tasks[name]
                if self._outcomes[name] in (Outcome.FAILED, Outcome.BLOCKED):
                    self._outcomes[module.name] = Outcome.BLOCKED
                    return
            await self._obtain(module, idle)

        for module in self._modules:
            tasks[module.name] = asyncio.create_task(build(module))
        try:
            await asyncio.gather(*tasks.values())
        finally:
            for task in tasks.values():
                task.cancel()
            await asyncio.gather(*tasks.values(), return_exceptions=True)
            for compiler in compilers:
                await compiler.close()

    async def _obtain(self, module: Module, idle: asyncio.Queue[Compiler]) -> None:
        """Find a module in the cache, compile it, or wait for the process that is doing so."""
        entry = self._entries[module.name]
        waiting = False
        while not entry.exists():
            compiler = await idle.get()
            try:
                with cache.lock(entry.name, wait=False) as held:
                    if held and not entry.exists():
                        await self._compile(compiler, module, entry)
                        return
            finally:
                idle.put_nowait(compiler)
            if not held and not waiting:
                progress(f"waiting for another process to compile {module.name}")
                waiting = True
            await asyncio.sleep(_LOCK_RETRY_SECONDS)
        messages = (entry / "messages").read_text(encoding="utf-8")
        if _WARNING.search(messages):
            self._report(module, Outcome.WARNED, "cached", messages)
        else:
            self._outcomes[module.name] = Outcome.CACHED

    async def _compile(self, compiler: Compiler, module: Module, entry: Path) -> None:
        started = time.monotonic()
        with cache.scratch() as work:
            staged = work / "entry"
            staged.mkdir()
            olean = staged / "module.olean"
            self._lay_out(module, work)
            arguments = [*self._project.lakefile.flags, "-o", str(olean), str(module.path)]
            status, messages = await compiler.run(arguments, work, work / "imports")
            if status < 0:
                # A signal is no verdict on the file. Node 24 aborts now and then when a process has
                # freed many WebAssembly instances (nodejs/node#64500).
                progress(f"signal {-status} ended Lean in {module.name}; trying once more")
                olean.unlink(missing_ok=True)
                status, messages = await compiler.run(arguments, work, work / "imports")
            if status == 0 and olean.exists():
                (staged / "messages").write_text(messages, encoding="utf-8")
                staged.rename(entry)
                outcome = Outcome.WARNED if _WARNING.search(messages) else Outcome.COMPILED
            else:
                outcome = Outcome.FAILED
                messages = messages or f"Lean ended with status {status} and no message"
                if _OUT_OF_MEMORY in messages:
                    messages += "\nThe offline Lean has probably run out of its 2 GB of memory."
        self._report(module, outcome, duration(time.monotonic() - started), messages)

    def _lay_out(self, module: Module, work: Path) -> None:
        source = work / module.path
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(module.text, encoding="utf-8")
        self.link(work / "imports", module.imports)

    def _report(self, module: Module, outcome: Outcome, note: str, messages: str) -> None:
        self._outcomes[module.name] = outcome
        count = f"[{len(self._outcomes)}/{len(self._modules)}]"
        progress(f"{count} {module.name} {outcome.value} ({note})\n{messages}".rstrip())
