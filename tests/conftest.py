import gc
import os

import jax
import pytest

# Traced programs are many small objects that live on; searching them for garbage is slow.
gc.set_threshold(200_000, 20, 100)

MESH_SIZE = 4


def pytest_addoption(parser):
    parser.addoption("--device", help="run on this device, as in gpu or gpu:1, and not on the CPU")
    parser.addoption("--devices", type=int, default=1, help="how many devices to make of the CPU")
    parser.addoption("--compile-all", action="store_true", help="compile every function's gradient")


def pytest_configure(config):
    jax.config.update("jax_enable_x64", True)
    jax.config.update("jax_numpy_dtype_promotion", "strict")
    jax.config.update("jax_num_cpu_devices", config.getoption("devices"))
    # Noting the Python stack of each operation takes a part of all tracing and changes no program.
    jax.config.update("jax_traceback_in_locations_limit", 0)
    _keep_programs(config)
    _choose_device(config.getoption("device"))


def _keep_programs(config):
    """In JAX's cache, which outlasts a change of our source as gibbs's own does not."""
    os.environ["GIBBS_NO_CACHE"] = "1"
    if cache := getattr(config, "cache", None):
        _set("jax_compilation_cache_dir", str(cache.mkdir("jax")))
        _set("jax_persistent_cache_min_compile_time_secs", 0.0)


def _set(name, value):
    """For this process and for those that it starts."""
    jax.config.update(name, value)
    os.environ[name.upper()] = str(value)


def _choose_device(name):
    os.environ["GIBBS_DEVICE"] = name or "cpu"
    if not name:
        _set("jax_platforms", "cpu")
        return
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")  # The workers share the card.
    from gibbs.engine.calling.devices import DeviceError, chosen

    try:
        jax.config.update("jax_default_device", chosen())
    except DeviceError as error:
        raise pytest.UsageError(f"--device: {error.__context__}") from None


def pytest_report_header():
    return f"jax {jax.__version__} on {jax.numpy.zeros(()).device!r}"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        # The tests of a file mostly trace the same functions, so one worker takes them all.
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
        if item.get_closest_marker("mesh") and jax.device_count() != MESH_SIZE:
            item.add_marker(pytest.mark.skip(f"needs {MESH_SIZE} devices: --devices {MESH_SIZE}"))
        if item.get_closest_marker("cpu") and config.getoption("device"):
            item.add_marker(pytest.mark.skip("is about the CPU"))
