"""Density surfaces: `crossings` and `classes` in one column; `trajectory` and `omega` over many."""
