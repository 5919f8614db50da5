"""What a worker loads as it starts, so that its first batch does not wait for it."""

from importlib import import_module

# As `Runner.start_workers` takes them.
FOR_READING, FOR_THE_MODELS = f"{__name__}:readers", f"{__name__}:models"


def readers() -> None:
    from thermobench.chemistry.handbook import name_tables

    import_module("thermobench._pipeline.stages.read")
    name_tables()


def models() -> None:
    import numpy as np

    from thermobench.models.activity.unifac import unifac

    for name in ("_pipeline.order", "report.site", "chemistry.groups.abdulelah_gani"):
        import_module(f"thermobench.{name}")
    # This brings in numba's machinery and the tables of `thermo`.
    unifac(("CCO", "O"), "unifac")(np.array([[0.5, 0.5]]), np.array([300.0]))
