"""The command line: `tvp-tvar run`, `init` and `fit`."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from tvp_core.errors import InputError
from tvp_tvar.command.folders import CONFIG, prepare_fit_folder, write_commented_config
from tvp_tvar.command.launch import run_workflow


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["run"]:
        return run_workflow(words[1:])
    parser = _parser()
    arguments, options = parser.parse_known_args(words)
    if options and arguments.command != "fit":
        parser.error(f"unrecognized arguments: {' '.join(options)}")
    try:
        if arguments.command == "init":
            return _init()
        return _fit(arguments.files, arguments.out, [*options, "--cores", arguments.cores])
    except (InputError, OSError) as error:
        print(f"tvp-tvar: {error}", file=sys.stderr)
        return 1


def _init() -> int:
    write_commented_config()
    print(
        f"Wrote {CONFIG}. As it stands it runs the demo: name your files in data.sources, "
        "choose a preset, then `tvp-tvar run`."
    )
    return 0


def _fit(files: list[Path], out: Path, options: list[str]) -> int:
    prepare_fit_folder(files, out)
    status = run_workflow([*options, f"--directory={out.absolute()}"])
    if status == 0:
        for report in sorted(out.glob("results/*/report.html")):
            print(f"Report: {report}")
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tvp-tvar", description="Time-varying parameter tensor vector autoregression."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('tvp-tvar')}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("run", help="run the workflow in this folder; takes Snakemake's options")
    commands.add_parser("init", help=f"write a commented {CONFIG} in this folder")
    fit = commands.add_parser(
        "fit",
        allow_abbrev=False,
        help="take tables to the selected model, networks and figures",
        description="Analyse each table (a row a time, a column a series) at the laptop preset.",
        epilog="Any options after these go to Snakemake, such as --config 'model={lags: 2}'.",
    )
    fit.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="CSV, TSV, .1D, text, xlsx or .npy"
    )
    fit.add_argument("--out", required=True, type=Path, metavar="DIR", help="the working folder")
    fit.add_argument("-c", "--cores", default="all", metavar="N", help="default: all")
    return parser
