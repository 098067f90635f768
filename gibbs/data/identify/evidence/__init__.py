"""One rule for every question about an input: a default holds while nothing speaks against it.

`table` has a row for each kind of evidence. Its witness looks at a `case`, and is in `words`,
`values`, `origin`, `depths`, `legends` or `shores`. `weighing` gives the answer or the refusal.
"""
