"""How `zrpsym` starts and ends. Exit statuses 0 and 1 are verdicts, so nothing else may end with them.

Whatever takes time to import is imported inside `main`, where Ctrl-C is answered.
"""

import os
import sys

from zrpsym.cli.statuses import BAD_INPUT_OR_OUTPUT, FAULT, INTERRUPTED


def main() -> None:
    try:
        status = _status()
    except KeyboardInterrupt:
        os._exit(INTERRUPTED)
    sys.exit(status)


def _status() -> int:
    from zrpsym.errors import ZrpsymError

    try:
        _prepare()
        status = _run()
        sys.stdout.flush()
        sys.stderr.flush()
        return status
    except ZrpsymError as error:
        return _fail(BAD_INPUT_OR_OUTPUT, str(error))
    except OSError as error:
        return _fail(BAD_INPUT_OR_OUTPUT, f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
    except MemoryError:
        return _fail(FAULT, "out of memory")
    except Exception as error:
        return _fail(FAULT, f"internal error, please report it: {error!r}{_place(error)}")


def _prepare() -> None:
    import signal

    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and idle threads spin
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        if hasattr(stream := getattr(sys, name), "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def _run() -> int:
    import click

    from zrpsym.cli.program import app

    try:
        # A star in a formula is no wildcard.
        return int(app(prog_name="zrpsym", standalone_mode=False, windows_expand_args=False) or 0)
    except click.ClickException as misuse:
        misuse.show()
        return BAD_INPUT_OR_OUTPUT
    except click.Abort as abort:
        raise abort.__cause__ or abort from None
    except SystemExit as end:
        if isinstance(end.__context__, OSError):  # a broken pipe, which Click ends with status 1
            raise end.__context__ from None
        return int(end.code or 0)


def _place(error: BaseException) -> str:
    from traceback import extract_tb

    last = extract_tb(error.__traceback__)[-1]
    return f" ({os.path.basename(last.filename)}:{last.lineno})"


def _fail(status: int, message: str) -> int:
    for stream, text in ((sys.stdout, ""), (sys.stderr, f"zrpsym: {message}\n")):
        try:
            stream.write(text)
            stream.flush()
        except OSError:  # Python would try again as it exits, and change the status
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return status
