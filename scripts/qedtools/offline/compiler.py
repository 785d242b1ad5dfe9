"""A process of the offline Lean that compiles one file after another: the client of server.cjs."""

import asyncio
import json
from asyncio.subprocess import PIPE, STDOUT, Process
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path


class Compiler:
    """Starts on first use, and again if it has died."""

    def __init__(self, lean: Path) -> None:
        self._lean = lean
        self._process: Process | None = None

    async def run(self, arguments: Sequence[str], folder: Path, imports: Path) -> tuple[int, str]:
        """Run Lean in `folder`, which also takes its log. Return the status and what it printed."""
        if self._process is None:
            self._process = await asyncio.create_subprocess_exec(
                self._lean, "--batch", stdin=PIPE, stdout=PIPE, stderr=STDOUT
            )
        process, log = self._process, folder / "log"
        assert process.stdin is not None
        assert process.stdout is not None
        log.touch()
        job = {"folder": str(folder), "imports": str(imports), "args": arguments, "log": str(log)}
        process.stdin.write(json.dumps(job).encode() + b"\n")
        # Any line but the status is from Node itself.
        notes = b""
        while (line := await process.stdout.readline()) and not line.strip().isdigit():
            notes += line
        if line:
            status = int(line)
        else:
            self._process = None
            status = await process.wait() or 1
        return status, (log.read_bytes() + notes).decode(errors="replace").strip()

    async def close(self) -> None:
        """End the process, even in the middle of a file."""
        if self._process is not None:
            with suppress(ProcessLookupError):
                self._process.kill()
            await self._process.wait()
            self._process = None
