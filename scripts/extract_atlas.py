"""Copy the salinity anomaly atlas, bit for bit, from the source distribution of gsw.

pip download --no-deps --no-binary gsw gsw==3.6.23
python scripts/extract_atlas.py gsw-3.6.23.tar.gz gibbs/salinity/atlas.npz
"""

import re
import sys
import tarfile
from typing import Any

import numpy as np

HEADER = "src/c_gsw/gsw_saar_data.h"
ARRAYS = {
    "p_ref": "pressure",
    "lats_ref": "latitude",
    "longs_ref": "longitude",
    "saar_ref": "anomaly_ratio",
    "delta_sa_ref": "anomaly",
    "ndepth_ref": "level_count",
}


def read_header(archive: str) -> str:
    with tarfile.open(archive) as sources:
        for member in sources:
            if member.name.endswith(HEADER) and (file := sources.extractfile(member)):
                return file.read().decode()
    raise SystemExit(f"{archive} does not contain {HEADER}")


def extract(header: str) -> dict[str, Any]:
    bodies = dict(re.findall(r"(\w+)\[\d+\] = \{(.*?)\}", header, re.DOTALL))
    atlas = {
        new: np.array([float(x) for x in bodies[old].split(",")]) for old, new in ARRAYS.items()
    }
    grid = (atlas["longitude"].size, atlas["latitude"].size)
    atlas["level_count"] = atlas["level_count"].reshape(grid)
    for name in ("anomaly_ratio", "anomaly"):
        atlas[name] = atlas[name].reshape(*grid, -1)
    labels = dict(re.findall(r'gsw_(version_\w+) = "(.*?)"', header))
    return atlas | {name: np.array(text) for name, text in labels.items()}


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    np.savez_compressed(sys.argv[2], **extract(read_header(sys.argv[1])))
