"""What `scripts/bench` runs for each of its options that is not timing."""

from collections.abc import Sequence

from .. import command
from . import cli, cost, openssl, report


def _main(arguments: Sequence[str]) -> int:
    if "--openssl" in arguments:
        print(openssl.library())
        return 0
    if "--report" in arguments:
        return report.main(arguments)
    if "--cost" in arguments:
        return cost.main(arguments)
    return cli.main(arguments)


command.run(_main)
