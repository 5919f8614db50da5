"""The small TOML file beside a table that states what the table leaves out."""

from dataclasses import dataclass, field, fields, replace
from pathlib import PurePosixPath
from typing import Any

from thermobench._errors import InputError
from thermobench._text import read_toml, refuse_unknown
from thermobench.ingest.questions import Choice

_TYPES = {"keep_unidentified": bool, "columns": dict, "units": dict} | dict.fromkeys(
    ("components", "header", "ignore"), list
)
_CHOICES = {
    "decimal": (".", ","),
    "phase": ("liquid", "solid"),
    "origin": ("measured", "calculated"),
    "basis": ("mole", "mass", "volume"),
    "table": ("vapor_pressure", "bubble_point", "binodal", "tie_line", "miscible", "liquidus"),
}


@dataclass(frozen=True)
class Sidecar:
    citation: str | None = None
    source_id: str | None = None
    doi: str | None = None
    compound: str | None = None
    components: list[str] = field(default_factory=list)
    method: str | None = None
    phase: str | None = None
    origin: str | None = None
    basis: str | None = None
    table: str | None = None
    convention: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    keep_unidentified: bool = False
    # The checksum of a PDF's cells, by which the user says that they have been compared with the page.
    confirmed: str | None = None
    # A value that holds for every row, with its unit.
    temperature: str | None = None
    pressure: str | None = None
    # The headings of a table that has none, and the columns and lines of text that mean nothing to the data.
    header: list[str] = field(default_factory=list)
    ignore: list[str] = field(default_factory=list)
    # Role to heading, and role to unit.
    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)

    def with_choice(self, choice: Choice) -> "Sidecar":
        """An open choice is answered by its example."""
        key, _, role = choice.key.partition(".")
        value: Any = choice.example if choice.is_open else choice.value
        if role:
            value = getattr(self, key) | {role: value}
        elif isinstance(value, tuple):
            value = [*(self.ignore if key == "ignore" else ()), *value]
        return replace(self, **{key: value})


def sidecar_names(name: str) -> tuple[str, str]:
    """Both `data.csv.toml` and `data.toml` describe `data.csv`."""
    return f"{name}.toml", str(PurePosixPath(name).with_suffix(".toml"))


def sidecar_from(settings: dict[str, Any], where: str) -> Sidecar:
    refuse_unknown(settings, [item.name for item in fields(Sidecar)], where)
    for key, value in settings.items():
        expected = _TYPES.get(key, str)
        parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
        if not isinstance(value, expected) or not all(isinstance(part, str) for part in parts):
            kind = {bool: "true or false", list: "a list of texts", dict: "a table of texts", str: "a text"}[expected]
            raise InputError(f"{where}: {key} must be {kind}")
        if key in _CHOICES and value not in _CHOICES[key]:
            raise InputError(f"{where}: {key} must be {' or '.join(map(repr, _CHOICES[key]))}")
    return Sidecar(**settings)


def parse_sidecar(content: bytes | None, label: str) -> Sidecar:
    where = f"the sidecar of {label}"
    return sidecar_from(read_toml(content, where), where) if content else Sidecar()
