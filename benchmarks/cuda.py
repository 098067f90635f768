"""What XLA's CUDA compiler makes for an A100: `make gpu-check`. It needs no card.

It fails unless each everyday function, and its gradient, is one kernel with no temporary array and
no register spilled, also when its points are spread over two cards.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import jax
import numpy as np
from jax.experimental import topologies
from jax.sharding import Mesh, NamedSharding, PartitionSpec

import gibbs

from .states import ON_GPU, arguments
from .timing import gradient_of, show

_POINTS = 10**7
_BYTES_A_SECOND = 1555e9
_OPERATIONS_A_SECOND = {"float64": 9.7e12, "float32": 19.5e12}
_ARITHMETIC = r"^\s+(add|sub|mul|div|rcp|sqrt|fma)\.[a-z.]*f(?:32|64)\s"
_OPTIONS = {"xla_gpu_autotune_level": 0, "xla_dump_emitter_re": "llvm|ptx"}
_LAUNCH = (
    r"(?:grid|blocks): [\[{](\d+).*threads(?:/block)?: [\[{](\d+)"  # as XLA's versions word it
)
_COLLECTIVE = "all-(reduce|gather|to-all)|collective-|reduce-scatter"


class Case(NamedTuple):
    label: str
    function: Callable[..., object]
    inputs: int
    dtype: str = "float64"
    cards: int = 1


class Counts(NamedTuple):
    """Bytes and operations are for one point, but spilled bytes for a thread."""

    kernels: int
    temporary: int
    spilled: int
    registers: int
    moved: float
    operations: float
    communicates: bool

    @property
    def are_met(self) -> bool:
        return (self.kernels, self.temporary, self.spilled, self.communicates) == (1, 0, 0, False)


def _cases(name: str, dtype: str, cards: int = 1) -> list[Case]:
    function, inputs = getattr(gibbs.gsw, name), len(arguments(name, 1))
    label = name if cards == 1 else f"{name} on {cards} cards"
    return [
        Case(label, function, inputs, dtype, cards),
        Case("  its gradient", gradient_of(function), inputs, dtype, cards),
    ]


def count(case: Case) -> Counts:
    card = Path(__file__).with_name("a100.textproto").read_text()
    topology = f"1x1x{case.cards}"
    cards = topologies.get_topology_desc(platform="cuda", target_config=card, topology=topology)
    sharding = NamedSharding(Mesh(np.array(cards.devices), ("x",)), PartitionSpec("x"))
    array = jax.ShapeDtypeStruct((_POINTS * case.cards,), case.dtype, sharding=sharding)
    with tempfile.TemporaryDirectory() as folder:
        lowered = jax.jit(case.function).lower(*[array] * case.inputs)
        program = lowered.compile(_OPTIONS | {"xla_dump_to": folder})
        modules = [x for x in Path(folder).glob("*.ptx") if x.stat().st_size]
        assembled = "".join(map(_assembled, modules))
        kinds = re.findall(_ARITHMETIC, "".join(x.read_text() for x in modules), re.MULTILINE)
        launches = next(Path(folder).glob("*thunk_sequence.txt")).read_text()
    shapes = re.findall(_LAUNCH, launches)
    points_a_thread = round(_POINTS / max(int(a) * int(b) for a, b in shapes))
    sizes = program.memory_analysis()
    return Counts(
        len(shapes),
        sizes.temp_size_in_bytes // _POINTS,  # The addresses of several results count as such.
        sum(map(int, re.findall(r"(\d+) bytes spill stores", assembled))),
        max(map(int, re.findall(r"Used (\d+) registers", assembled))),
        (sizes.argument_size_in_bytes + sizes.output_size_in_bytes) / _POINTS,
        (len(kinds) + kinds.count("fma")) / points_a_thread,
        bool(re.search(_COLLECTIVE, program.as_text())),
    )


def _assembled(module: Path) -> str:
    """The report of `ptxas`."""
    ptxas = files("nvidia.cuda_nvcc") / "bin" / "ptxas"
    command = [str(ptxas), "-arch", "sm_80", "-v", module, "-o", module.with_suffix(".cubin")]
    return subprocess.run(command, check=True, capture_output=True, text=True).stderr


def _row(case: Case, found: Counts) -> list[str]:
    by_memory = _BYTES_A_SECOND / found.moved
    by_arithmetic = _OPERATIONS_A_SECOND[case.dtype] / found.operations
    limit = "memory" if by_memory < by_arithmetic else "arithmetic"
    bound = [f"{found.operations:.0f}", f"{min(by_memory, by_arithmetic) / 1e9:.1f}", limit]
    # Where there is a loop, the code does not say how often it runs.
    return [case.label, *(f"{x:.0f}" for x in found[:5]), *(bound if found.are_met else [""] * 3)]


def report(title: str, cases: Sequence[Case]) -> bool:
    """Whether all of them meet the aim."""
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(count, cases))
    heads = "kernels, temporary B, spilled B, registers, moved B, operations, 1e9 points/s, limit"
    show(title, [["", *heads.split(", ")], *map(_row, cases, found)])
    return all(x.are_met for x in found)


def main() -> None:
    jax.config.update("jax_platforms", "cpu")
    jax.config.update("jax_enable_x64", True)
    print(f"jax {jax.__version__}, for an A100, at {_POINTS:,} points: compiled and not run")
    groups = {
        x: [case for name in ON_GPU for case in _cases(name, x)] for x in _OPERATIONS_A_SECOND
    }
    groups["Sharded, float64"] = _cases("SA_from_SP", "float64", cards=2)
    are_met = [report(*group) for group in groups.items()]
    looped = [
        Case("air.density", gibbs.air.density, 3),
        Case("air_over_sea.saturation_humidity", gibbs.air_over_sea.saturation_humidity, 3),
    ]
    report("Solves that loop, float64, which are held to nothing", looped)
    if not all(are_met):
        sys.exit("a row above with no bound has several kernels, a temporary, a spill or a gather")


if __name__ == "__main__":
    main()
