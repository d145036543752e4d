"""The `teilint` command."""

import os
import sys
from contextlib import suppress
from importlib import import_module

import click

from teilint.cli import streams
from teilint.findings import TeilintError
from teilint.version import __version__

# Each is a module of this package with a `command`, imported only when it is used.
_COMMANDS = (
    "check",
    "compile",
    "lint",
    "diff",
    "explain",
    "infer",
    "convert",
    "rules",
    "watch",
    "serve",
    "lsp",
    "init",
    "samples",
    "source",
    "cache",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _COMMANDS:
            command: click.Command = import_module(f"{__name__}.{cmd_name}").command
            return command
        if ctx.resilient_parsing:
            return None
        from teilint.phrasing import did_you_mean

        ctx.fail(f'There is no command "{cmd_name}".{did_you_mean(cmd_name, _COMMANDS)}')


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="teilint")
def main() -> None:
    """Validate TEI documents against an ODD, RELAX NG or Schematron.

    Exit status: 0 no errors, 1 errors found, 2 no verdict.
    """


def run() -> None:
    streams.prepare()
    status = _status()
    if sys.argv[1:2] == ["check"]:
        # It leaves nothing open, and taking the interpreter apart would be a good part of a warm run.
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError):
                stream.flush()
        os._exit(status)
    sys.exit(status)


def _status() -> int:
    try:
        status = main(prog_name="teilint", standalone_mode=False)
        sys.stdout.flush()
        return status or 0
    except click.ClickException as error:
        error.show()
    except (click.Abort, KeyboardInterrupt):
        return 130
    except BrokenPipeError:
        streams.discard_output()
    except (TeilintError, OSError) as error:
        _print_error(str(error))
    except Exception as error:
        if os.environ.get("TEILINT_DEBUG"):
            raise
        from teilint.findings.crash import HOW_TO_REPORT

        _print_error(f"a fault in teilint itself: {error!r}. {HOW_TO_REPORT}")
    return 2


def _print_error(cause: str) -> None:
    from teilint.display import shortened
    from teilint.reports.text.terminal import plain

    print("teilint: " + "\n  ".join(map(plain, shortened(cause).split("\n"))), file=sys.stderr)
