"""What `scripts/bench --count` runs."""

from .. import command
from . import cli

command.run(cli.main)
