"""What `check` is told of a file, as the lines of a sidecar."""

from collections.abc import Iterator, Mapping, Sequence

from thermobench._api.arguments import listed
from thermobench._errors import InputError
from thermobench.ingest.questions import Choice
from thermobench.ingest.sidecar import sidecar_from
from thermobench.ingest.tables.headings import role_of_unit
from thermobench.ingest.tables.vocabulary import role_of

Units = str | Sequence[str] | Mapping[str, str] | None


def _units(units: Units) -> Iterator[Choice]:
    """A unit alone must tell its own column, as kPa does."""
    if isinstance(units, Mapping):
        units = [f"{role}={unit}" for role, unit in units.items()]
    for text in filter(str.strip, units.split(",") if isinstance(units, str) else units or ()):
        name, _, unit = (part.strip() for part in text.rpartition("="))
        if not (role := (role_of(name) or (None,))[0] if name else role_of_unit(unit)):
            raise InputError(f"{text!r} is the unit of no column that we know: write it as pressure=kPa or x1=%")
        yield Choice(f"units.{role}", unit)


def _condition(value: str | float | None, si_unit: str) -> str | None:
    """A bare number is in SI units."""
    return None if value is None else str(value) if any(map(str.isalpha, str(value)[-1:])) else f"{value} {si_unit}"


def as_choices(
    compound: str | Sequence[str] | None,
    units: Units,
    temperature: str | float | None,
    pressure: str | float | None,
    **words: str | None,
) -> list[Choice]:
    names = listed(compound) if compound else []
    settings = {
        "compound": names[0] if len(names) == 1 else None,
        "temperature": _condition(temperature, "K"),
        "pressure": _condition(pressure, "Pa"),
    }
    given = {key: value for key, value in (settings | words).items() if value}
    sidecar_from(given, "check")
    components = [Choice("components", tuple(names))] if len(names) > 1 else []
    return [*components, *(Choice(key, value) for key, value in given.items()), *_units(units)]
