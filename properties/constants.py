"""Constants of TEOS-10, from Feistel (2008) Tables 13, 14 and 16 and IOC et al. (2010)."""

CELSIUS_ZERO = 273.15
"""T0, in K."""
NORMAL_PRESSURE = 101325.0
"""P0, one standard atmosphere, in Pa."""
PA_PER_DBAR = 1e4
GRAMS_PER_KG = 1e3
GAS_CONSTANT = 8.314472
"""R, in J/(mol K) (CODATA 2002, as the potentials were fitted with it)."""
SALT_MOLAR_MASS = 31.4038218
"""M_S, the mean molar mass of sea salt of Reference Composition, in g/mol."""
VALENCE_FACTOR = 1.2452898
"""The mean squared charge of its ions."""
WATER_MOLAR_MASS = 18.015268
"""M_W, in g/mol."""
AIR_MOLAR_MASS = 28.96546
"""M_A, of dry air, in g/mol (IAPWS G8-10)."""
AVOGADRO_CONSTANT = 6.0221415e23
"""N_A, in 1/mol (CODATA 2002)."""
STANDARD_OCEAN_SALINITY = 35.16504
"""S_SO, in g/kg."""
REFERENCE_PER_PRACTICAL = STANDARD_OCEAN_SALINITY / 35
"""u_PS: Reference Salinity in g/kg for each unit of Practical Salinity."""
LOWEST_SALINITY = -1.0
"""g/kg: how far below zero the salinity of an ocean model may stray."""
LOWEST_HUMIDITY = -1e-5
"""kg/kg: the same for the specific humidity of an atmosphere model."""
MEAN_GRAVITY = 9.7963
"""The mean over the ocean, in m/s^2 (Griffies 2004)."""
CP0 = 3991.86795711963
"""The heat capacity that turns potential enthalpy into Conservative Temperature, in J/(kg K)."""
