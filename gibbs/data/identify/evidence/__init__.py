"""One rule for every question about an input: a default holds while nothing speaks against it.

`table` has a row for each kind of evidence, which a witness in `words`, `values`, `neighbours` or
`screens` gathers for a `case`. `weighing` answers the question, or words the refusal.
"""
