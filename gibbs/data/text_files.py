"""Conversion of a text file, which is held in memory."""

import itertools
from pathlib import Path

from . import numbers
from .errors import ConversionError
from .formats import csv_output, netcdf_output
from .formats.delimited import read_delimited
from .formats.seabird import is_seabird, read_seabird
from .formats.text import read_lines
from .formats.woce import is_woce, read_woce
from .job import Job
from .planning import plan
from .recipe import Converted, Recipe
from .report import Report
from .table import Table

_ROWS_AT_ONCE = 20_000


def convert_text_file(job: Job, output: Path) -> Report:
    table = _read(job)
    recipe = plan(table.variables, job.options, table.position)
    mark = job.decimal_mark or table.decimal_mark(recipe)
    converted = recipe.apply(table.arrays(recipe, mark), job.sample_every(len(table.columns[0])))
    report = Report(recipe)
    report.count(converted)
    job.samples.append(converted.sample)
    if job.writes_netcdf:
        file, row = netcdf_output.from_table(table, mark, output, list(recipe.outputs))
        with file:
            netcdf_output.add_variables(file, recipe.outputs, [row], [converted.size])
            for name, values in converted.values.items():
                file[name][:] = values
            file.setncatts(report.attributes())
    else:
        _write_csv(job, output, table, mark, recipe, converted, report)
    return report


def _read(job: Job) -> Table:
    lines, notes = read_lines(job.source, job.encoding)
    if is_seabird(lines):
        table = read_seabird(lines)
    elif job.source.suffix.lower() == ".cnv":
        raise ConversionError('the file has no Sea-Bird header: no line begins with "# name"')
    elif is_woce(lines):
        table = read_woce(lines)
    else:
        table = read_delimited(lines, list(job.options.columns.values()))
    job.notes += notes + table.notes
    if job.scheduler:
        job.notes.append("--scheduler is for NetCDF input; this file was converted here")
    return table


def _write_csv(
    job: Job,
    output: Path,
    table: Table,
    mark: str,
    recipe: Recipe,
    converted: Converted,
    report: Report,
) -> None:
    def kept(cell: str) -> str:
        is_ambiguous = ("," if mark == "." else ".") in cell and not job.decimal_mark
        return (not is_ambiguous and numbers.canonical(cell, mark)) or csv_output.as_text(cell)

    names = [variable.name for variable in table.variables]
    units = {variable.name: variable.text("units") for variable in table.variables}
    record = itertools.chain([csv_output.record_cell(report, recipe, units)], itertools.repeat(""))
    with output.open("w", encoding="utf-8", newline="") as file:
        csv_output.write_header(file, names, recipe)
        for start in range(0, converted.size, _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            inputs = [map(kept, cells[rows]) for cells in table.columns]
            results = [
                csv_output.result_cells(values[rows]) for values in converted.values.values()
            ]
            csv_output.write_rows(file, zip(*inputs, *results, record, strict=False))
            job.progress(min(rows.stop / converted.size, 1))
