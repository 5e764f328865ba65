"""The command line: `tvp-tvar analyse`, `fit`, `init` and `run`."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from tvp_core.errors import InputError
from tvp_tvar import __version__
from tvp_tvar.command.folders import CONFIG, configured, release_locks, write_commented_config
from tvp_tvar.command.launch import run_workflow
from tvp_tvar.command.options import ANALYSE_TOPICS, FIT_TOPICS
from tvp_tvar.command.options.option import add_topics
from tvp_tvar.command.settings import analyse_request, fit_request
from tvp_tvar.command.terminal import INTERRUPTED, run_briefly

# Snakemake's flags that ask a question and run nothing.
_ASKS_ONLY = re.compile(
    r"-[pqkF]*n[pqkF]*|-[SDl]|--(dry-?run|lint|dag|d3dag|rulegraph|filegraph|list.*|.*summary)"
)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["run"] and "--brief" not in words:
        return run_workflow(words[1:])
    parser = _parser()
    arguments, options = parser.parse_known_args(words)
    if options and arguments.command == "init":
        parser.error(f"unrecognized arguments: {' '.join(options)}")
    try:
        if arguments.command == "init":
            write_commented_config()
            return 0
        if arguments.command == "run":
            return _run(options, arguments)
        _refuse_stray_files(options)
        read_request = fit_request if arguments.command == "fit" else analyse_request
        request = read_request(arguments)
        with configured(request, arguments.out, is_trial=any(map(_ASKS_ONLY.fullmatch, options))):
            return _run(request.targets + options, arguments)
    except (InputError, OSError) as error:
        print(f"tvp-tvar: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(INTERRUPTED, file=sys.stderr)
        return 130
    finally:
        release_locks()


def _run(options: list[str], arguments: argparse.Namespace) -> int:
    place = ["--cores", arguments.cores, f"--directory={arguments.out.absolute()}"]
    return run_briefly(options + place, arguments.out)


def _refuse_stray_files(options: list[str]) -> None:
    """Refuse a file that follows a flag which takes only one.

    A shell's sub-*_motion.txt leaves the flag its first file, which every run would get.
    """
    word = options[0] if options else ""
    if Path(word).is_file() and not word.startswith("results/"):
        raise InputError(
            f"{word} follows a flag that takes no further file. Name the series first; to give "
            "each its own confounds or events, quote a pattern such as '{subject}_motion.txt'."
        )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tvp-tvar", description="Time-varying parameter tensor vector autoregression."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    analyse = commands.add_parser(
        "analyse",
        allow_abbrev=False,
        help="find which connections there are and whether they change (our hybrid extension)",
        description="The hybrid analysis, our extension of the paper's method, of each run.",
        epilog="Any options after these go to Snakemake, such as --config 'hybrid={chains: 8}'.",
    )
    fit = commands.add_parser(
        "fit",
        allow_abbrev=False,
        help="take tables through the paper's method, to its selected model and networks",
        description="Analyse each table (a row a time, a column a series) at the laptop preset.",
        epilog="Any options after these go to Snakemake, such as --config 'mcmc={chains: 8}'.",
    )
    commands.add_parser("init", help=f"write a commented {CONFIG} in this folder")
    run = commands.add_parser(
        "run",
        allow_abbrev=False,
        help="run the workflow in this folder; takes Snakemake's options, and --brief to show "
        "only progress and findings",
    )
    run.add_argument(
        "--brief", action="store_true", help="show only progress and findings, and log the rest"
    )
    where = "the folder with the settings and results; default: this one"
    run.add_argument(
        "-d", "--directory", dest="out", type=Path, default=Path(), metavar="DIR", help=where
    )
    for command, files in (
        (analyse, "a table (a row a time, a column a series), image, BIDS folder or sample sheet"),
        (fit, "a table: CSV or other text, xlsx, .npy, .mat or .ptseries.nii"),
    ):
        command.add_argument("files", nargs="+", type=Path, metavar="FILE", help=files)
        command.add_argument(
            "--out",
            required=True,
            type=Path,
            metavar="DIR",
            help="the folder for the settings and results",
        )
    for command in (analyse, fit, run):
        command.add_argument(
            "-c",
            "--cores",
            default="all",
            metavar="N",
            help="how many processor cores to use; default: all",
        )
    add_topics(analyse, ANALYSE_TOPICS)
    add_topics(fit, FIT_TOPICS)
    return parser
