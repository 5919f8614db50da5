"""Importing this loads what the workers need, so that no batch waits for it."""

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

    from thermobench._pipeline.plan import versions
    from thermobench.chemistry import handbook
    from thermobench.curate.schemas import TABLES
    from thermobench.curate.validation import validated
    from thermobench.models.activity.unifac import unifac
    from thermobench.report.rendering import templates

    for name in ("thermobench._pipeline.order", "thermobench.report.site", "scipy.optimize"):
        import_module(name)
    templates()
    versions()
    # The first use of each brings in the rest: the CRC tables, pandera's, numba's, and the tables of `thermo`.
    handbook.melting_point(None)
    validated(TABLES["uncurated_causes"], pd.DataFrame({"cause": ["none"], "n_values": [0]}))
    unifac(("CCO", "O"), "unifac")(np.array([[0.5, 0.5]]), np.array([300.0]))


_load()
# The collector would touch every object, and so copy the memory that forked workers share.
gc.freeze()
gc.enable()
