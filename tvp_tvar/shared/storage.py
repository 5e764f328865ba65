"""A result's fields in one netCDF file: a group for each Dataset, and JSON for all else."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.shared.cautions import with_cautions, with_codes
from tvp_tvar.shared.files import atomic_path, plain

_RECORD = "tvp_tvar"


def write_fields(path: Path, kind: str, format_version: int, fields: dict[str, Any]) -> None:
    record: dict[str, Any] = {"values": {}, "tables": {}, "datasets": {}}
    tree = xr.DataTree()
    for name, value in fields.items():
        if isinstance(value, xr.Dataset):
            # netCDF's own attributes cannot hold None, a truth value or a dict.
            record["datasets"][name] = value.attrs
            tree[name] = value.drop_attrs(deep=False).drop_encoding()
        elif isinstance(value, pd.DataFrame):
            record["tables"][name] = value.to_dict("tight"), list(map(str, value.dtypes))
        else:
            record["values"][name] = value
    record |= {"kind": kind, "format_version": format_version}
    tree.attrs[_RECORD] = json.dumps(with_codes(record), default=plain)
    write_tree(tree, path)


def write_tree(tree: xr.DataTree, path: Path) -> None:
    encoding = {
        group.path: {
            name: {"zlib": True, "complevel": 1}
            for name, array in group.data_vars.items()
            if array.dtype.kind in "biuf" and array.size > 1
        }
        for group in tree.subtree
    }
    with atomic_path(path) as partial:
        tree.to_netcdf(partial, encoding=encoding)


def read_fields(path: Path) -> tuple[str, int, dict[str, Any]]:
    """Return the kind, the format version and the fields that `write_fields` was given."""
    if not path.is_file():
        raise InputError(f"{path} {'is a folder' if path.is_dir() else 'does not exist'}")
    try:
        with xr.open_datatree(path) as tree:
            record = with_cautions(json.loads(tree.attrs[_RECORD]))
            fields = {
                name: tree[name].to_dataset().load().assign_attrs(attrs)
                for name, attrs in record["datasets"].items()
            }
        for name, (cells, dtypes) in record["tables"].items():
            table = pd.DataFrame.from_dict(cells, "tight")
            fields[name] = table.astype(dict(zip(table.columns, dtypes, strict=True)))
        return record["kind"], record["format_version"], fields | record["values"]
    except PermissionError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"{path} is damaged, or was not written by a result's `save`") from error
