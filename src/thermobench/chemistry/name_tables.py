"""The tables of names and structures of `chemicals`. It takes seconds to load its large one, so we index that."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

# The columns of the large table. Those from _NAMES on are names, of which the first two are IUPAC's and the common one.
_PUBCHEM, _CAS, _FORMULA, _MASS, _SMILES, _INCHI, _INCHIKEY, _NAMES = range(8)


@cache
def _small_tables() -> Any:
    """They overrule the large one."""
    from chemicals.identifiers import ChemicalMetadataDB

    return ChemicalMetadataDB(main_db=None)


@cache
def _lines() -> list[str]:
    from chemicals.identifiers import PUBCHEM_LARGE_DB_NAME, folder

    with Path(folder, PUBCHEM_LARGE_DB_NAME).open(encoding="utf-8") as file:
        return [line.rstrip("\n") for line in file]


@cache
def _index(column: int) -> dict[str, int]:
    """The number of each text's line. As in `chemicals`, the last of several counts."""
    if column != _NAMES:
        return {line.split("\t", column + 1)[column]: number for number, line in enumerate(_lines())}
    return {name: number for number, line in enumerate(_lines()) for name in line.lower().split("\t")[_NAMES:]}


@cache
def _record(number: int) -> Any:
    from chemicals.identifiers import CAS_to_int, ChemicalMetadata

    cells = _lines()[number].split("\t")
    return ChemicalMetadata(
        pubchemid=int(cells[_PUBCHEM]),
        CAS=CAS_to_int(cells[_CAS]),
        formula=cells[_FORMULA],
        MW=float(cells[_MASS]),
        smiles=cells[_SMILES],
        InChI=cells[_INCHI],
        InChI_key=cells[_INCHIKEY],
        iupac_name=cells[_NAMES],
        common_name=cells[_NAMES + 1],
        synonyms=cells[_NAMES:],
    )


def _search(in_small_tables: Callable[[str], Any], column: int, text: str) -> Any:
    """A record of `chemicals`, or None."""
    if record := in_small_tables(text):
        return record
    number = _index(column).get(text)
    return None if number is None else _record(number)


def search_cas(cas: str) -> Any:
    return _search(_small_tables().search_CAS, _CAS, cas)


def search_inchikey(inchikey: str) -> Any:
    return _search(_small_tables().search_InChI_key, _INCHIKEY, inchikey)


def search_formula(formula: str) -> Any:
    return _search(_small_tables().search_formula, _FORMULA, formula)


def search_name(name: str) -> Any:
    """`name` is in lower case."""
    return _search(_small_tables().search_name, _NAMES, name)
