"""Importing this loads what every worker needs, while the parent reads and validates. The rest loads on first use."""

import gc
import signal
from importlib import import_module

from thermobench._pipeline.workers import leave_out_hypothesis

# Ctrl-C is for the parent, which ends the workers.
signal.signal(signal.SIGINT, signal.SIG_IGN)
gc.disable()
leave_out_hypothesis()


def _load() -> None:
    import numpy as np
    import pandas as pd

    from thermobench.chemistry.handbook import dipole_moment
    from thermobench.curate.schemas import TABLES
    from thermobench.curate.validation import validated
    from thermobench.models.activity.unifac import VARIANTS, unifac
    from thermobench.report.rendering import templates

    for name in ("thermobench._pipeline.order", "thermobench.report.site", "scipy.optimize"):
        import_module(name)
    templates()
    # The first use of a library brings in the rest of it, or its tables: here pandera, chemicals, thermo and numba.
    validated(TABLES["uncurated_causes"], pd.DataFrame({"cause": ["none"], "n_values": [0]}))
    dipole_moment("7732-18-5")
    for variant in VARIANTS:
        unifac(("CCO", "O"), variant)(np.full((1, 2), 0.5), np.full(1, 300.0))


_load()
# The collector would touch every object, and so copy the memory that forked workers share.
gc.freeze()
gc.enable()
