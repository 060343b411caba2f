"""The ``tl-exact`` program: its commands, and the frame that each runs in."""

import atexit
import gc
import sys
import warnings
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from tl_exact import __version__
from tl_exact.cli.commands import apply, audit, check, evaluate, reproduce, solve, verify
from tl_exact.cli.console import note
from tl_exact.cli.statuses import reported
from tl_exact.cli.streams import ReaderLeft, checked_output
from tl_exact.errors import TLExactWarning
from tl_exact.output import as_text


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except (EOFError, BrokenPipeError) as error:  # Typer would exit with 1, which here means refuted
            sys.exit(reported(error if isinstance(error, EOFError) else ReaderLeft()))
        except Exception as error:
            if hasattr(error, "format_message"):  # a usage error, which may quote a file's name
                vars(error)["message"] = "\n".join(map(as_text, vars(error)["message"].split("\n")))
            raise


app = typer.Typer(
    cls=_Commands,
    help="Exact fractional calculus on rough functions.",
    epilog=evaluate.EXAMPLE,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
# Lets an expression start with a minus sign.
TAKES_EXPRESSION = {"ignore_unknown_options": True, "help_option_names": ["--help"]}

app.command(epilog=verify.EXAMPLE)(verify.verify)
app.command(epilog=check.EXAMPLE, context_settings=TAKES_EXPRESSION)(check.check)
app.command("eval", epilog=evaluate.EXAMPLE, context_settings=TAKES_EXPRESSION)(evaluate.evaluate)
app.add_typer(solve.group(TAKES_EXPRESSION), name="solve")
app.command(epilog=apply.EXAMPLE)(apply.apply)
app.command(epilog=reproduce.EXAMPLE)(reproduce.reproduce)
app.command(epilog=audit.EXAMPLE)(audit.audit)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"tl-exact {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Exact fractional calculus on rough functions."""


def _show_warning(message: Warning | str, *_where: Any, **_options: Any) -> None:
    note(f"warning: {message}")


def main(arguments: list[str] | None = None) -> None:
    """Run one command, and exit with 0 (done), 1 (refuted), or one of the ``statuses``."""
    if arguments is None:  # the process is ours, and most of its objects are modules that live to its end
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    try:
        with warnings.catch_warnings(), checked_output():
            warnings.simplefilter("default", TLExactWarning)
            warnings.showwarning = _show_warning
            app(arguments, prog_name="tl-exact")
    except SystemExit:
        raise
    except BaseException as error:
        sys.exit(reported(error))
