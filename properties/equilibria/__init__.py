"""Two or three phases together: freezing, melting, sea ice, evaporation and saturated air."""
