import atexit
import gc
import os
import shutil
import tempfile

import jax
import pytest

# Traced programs are many small objects that live on; searching them for garbage is slow.
gc.set_threshold(200_000, 20, 100)

# The workers of one run inherit the folder, and so share what they compile.
if "PYTEST_XDIST_WORKER" not in os.environ:
    os.environ["GIBBS_CACHE_DIR"] = tempfile.mkdtemp(prefix="gibbs-tests-")
    atexit.register(shutil.rmtree, os.environ["GIBBS_CACHE_DIR"], ignore_errors=True)

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_numpy_dtype_promotion", "strict")
jax.config.update("jax_num_cpu_devices", int(os.environ.get("GIBBS_TEST_DEVICES", "4")))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of a file mostly trace the same functions, so one worker takes them all."""
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
