"""What static/search.js looks through."""

import re
from collections import defaultdict
from typing import Any

from thermobench.chemistry.compound import SYSTEM_JOINER, from_molecule
from thermobench.chemistry.handbook import plain_synonyms
from thermobench.chemistry.names import SPELLING, foreign_names, normalize
from thermobench.chemistry.refrigerants import listed_refrigerants
from thermobench.chemistry.structure import molecule
from thermobench.report.content import Reader, page_of

_COMPOUNDS = """SELECT compound_id, name, [cas, shorthand, formula] FROM compounds c ORDER BY
                (SELECT count(*) FROM vapor_pressure v WHERE v.compound_id = c.compound_id) DESC, name, compound_id"""
_SYSTEMS = "SELECT DISTINCT subject_id, subject FROM model_scores WHERE scope = 'system' ORDER BY 2, 1"


def search_index(reader: Reader) -> dict[str, Any]:
    """A compound is its name, its page and its other names. A system is its name, its page and its compounds' places.

    The foreign names and the rules of spelling are those by which the library reads a name.
    """
    others, compounds = defaultdict(list), reader.rows(_COMPOUNDS)
    for name, compound_id in reader.rows("SELECT name, compound_id FROM compound_names ORDER BY ALL"):
        others[compound_id].append(name)
    for row in listed_refrigerants().values():
        others[from_molecule(molecule(row["smiles"])).compound_id].append(f"R{row['number']}")
    for key, *_ in compounds:
        others[key] += plain_synonyms(key)
    places = {key: place for place, (key, _, _) in enumerate(compounds)}
    return {
        "compounds": [
            [name, page_of(key), *dict.fromkeys(filter(None, [*codes, *others[key]]))] for key, name, codes in compounds
        ],
        "systems": [
            [name, page_of(key), *(places[one] for one in key.split(SYSTEM_JOINER))]
            for key, name in reader.rows(_SYSTEMS)
        ],
        "foreign": {foreign: normalize(english) for foreign, english in foreign_names().items()},
        "spelling": [[spelling, re.sub(r"\\(\d)", r"$\1", english)] for spelling, english in SPELLING],
    }
