"""The reference values by which the potentials reduce their variables."""

T0 = 273.15  # K
PA_PER_DBAR = 1e4
SALINITY_UNIT = 40 * 35.16504 / 35  # g/kg; the 40.188617 of Feistel (2008) Table 16 is rounded
TEMPERATURE_UNIT = 40.0  # K
PRESSURE_UNIT = 1e4  # dbar
# g/kg, °C and dbar, about which anomalies are expanded
MID_SALINITY, MID_TEMPERATURE, MID_PRESSURE = 28.0, 12.0, 4000.0
