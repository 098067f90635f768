"""gsw 3.6.23 with gradients: `import gibbs.gsw as gsw`.

The names, arguments and units are gsw's, with the functions of its MATLAB toolbox added.
SA is in g/kg, temperatures in °C (ITS-90), p is sea pressure in dbar and positions are in degrees.
"""

from ..version import __version__ as __version__
from . import (
    constants,
    conversions,
    density,
    density_inverse,
    energy,
    frazil,
    freezing,
    gases,
    geostrophy,
    gibbs_functions,
    height,
    ice,
    in_situ,
    interpolation,
    reference_cast,
    salinity,
    spiciness,
    stability,
    streamfunctions,
    temperature,
    utility,
)
from .constants import *
from .conversions import *
from .density import *
from .density_inverse import *
from .energy import *
from .frazil import *
from .freezing import *
from .gases import *
from .geostrophy import *
from .gibbs_functions import *
from .height import *
from .ice import *
from .impersonation import install as install
from .impersonation import uninstall as uninstall
from .in_situ import *
from .interpolation import *
from .reference_cast import *
from .salinity import *
from .spiciness import *
from .stability import *
from .streamfunctions import *
from .temperature import *
from .utility import *

__all__: list[str] = []
__all__ += constants.__all__
__all__ += conversions.__all__
__all__ += density.__all__
__all__ += density_inverse.__all__
__all__ += energy.__all__
__all__ += frazil.__all__
__all__ += freezing.__all__
__all__ += gases.__all__
__all__ += geostrophy.__all__
__all__ += gibbs_functions.__all__
__all__ += height.__all__
__all__ += ice.__all__
__all__ += in_situ.__all__
__all__ += interpolation.__all__
__all__ += reference_cast.__all__
__all__ += salinity.__all__
__all__ += spiciness.__all__
__all__ += stability.__all__
__all__ += streamfunctions.__all__
__all__ += temperature.__all__
__all__ += utility.__all__
__all__ = sorted(set(__all__))
