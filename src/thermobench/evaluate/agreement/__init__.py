"""A file's values beside what we would answer, which they do not change. `thermobench check` reports it.

`pure` and `mixtures` give our answer for each kind of row, and `series` says which series agree.
Start with `series.py`.
"""
