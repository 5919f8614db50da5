"""Importing this loads what the workers need most. A small refresh waits for it, so the rest is loaded on first use."""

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

    from thermobench.curate.pairs import trial_solver
    from thermobench.curate.schemas import TABLES
    from thermobench.curate.validation import validated
    from thermobench.report.rendering import templates

    for name in ("thermobench._pipeline.order", "thermobench.report.site", "scipy.optimize"):
        import_module(name)
    templates()
    # The first use of pandera, and of numba, brings in the rest of it.
    validated(TABLES["uncurated_causes"], pd.DataFrame({"cause": ["none"], "n_values": [0]}))
    trial_solver.ln_gamma(np.zeros((1, 5)), np.zeros(1), np.ones(1), 1.0)


_load()
# The collector would touch every object, and so copy the memory that forked workers share.
gc.freeze()
gc.enable()
