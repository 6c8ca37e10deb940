"""Find the component that a text means if it is none of the names, or else suggest some."""

import difflib
import re
import unicodedata

import sqlalchemy as sa

from tieline_db import schema
from tieline_db.blends import blend
from tieline_db.errors import UnknownNameError
from tieline_db.schema import name_key
from tieline_db.structures import skeleton

_MOST_LISTED = 8  # isomers; of similar names, three
_SIMILAR = 0.78  # difflib's ratio: about one slip in five letters
_STEM = re.compile(r"meth|eth|prop|but|pent|hex|hept|oct|non|dec|fluor|chlor|brom|iod")
_REFRIGERANT = re.compile(r"^(?:hcfc|hcfo|hfc|hfo|cfc|freon)(?=c?\d)")


def search(connection: sa.Connection, text: str) -> int:
    """The id of a component, from another spelling of a name, an InChI or a SMILES string."""
    alias, component = schema.alias.c, schema.component.c
    plain = unicodedata.normalize("NFKC", text).strip()  # CO₂, and letters of full width
    key = _REFRIGERANT.sub("r", name_key(re.sub("[\u2010-\u2015\u2212]", "-", plain)))
    if id_ := connection.scalar(sa.select(alias.component_id).where(alias.key == key)):
        return id_
    if found_blend := blend(plain):
        members = ", ".join(found_blend.mole_fractions)
        raise UnknownNameError(f"{found_blend.name} is no component, but a blend of {members}")
    smiles = plain.removeprefix("smiles=").removeprefix("SMILES=")
    if plain.isascii() and plain.isprintable():
        is_inchi = plain.startswith("InChI=")
        same = (
            component.inchi == plain if is_inchi else component.skeleton == (skeleton(smiles) or "")
        )
        query = sa.select(component.id, component.name, component.smiles).where(same)
        found = connection.execute(query.order_by(component.id)).all()
        as_written = [one for one in found if one.smiles == smiles and re.search(r"[@/\\]", smiles)]
        has_stereo = re.search(r"[/\\]", smiles) and not (as_written or is_inchi)
        if len(chosen := as_written or found) == 1 and not has_stereo:
            return chosen[0].id
        if found:
            raise _unknown(text, [one.name for one in found])
    raise _unknown(text, _isomers(connection, plain) or _similar(connection, key))


def _unknown(text: str, choices: list[str]) -> UnknownNameError:
    listed = " or ".join(choices[:_MOST_LISTED])
    more = f", or one of {len(choices) - _MOST_LISTED} more" * (len(choices) > _MOST_LISTED)
    return UnknownNameError(
        f"unknown component {text!r}" + f"; did you mean {listed}{more}?" * bool(choices)
    )


def _isomers(connection: sa.Connection, formula: str) -> list[str]:
    """The commonest come first, as they do in the table."""
    component = schema.component.c
    same = sa.func.lower(component.formula) == formula.lower().replace("\0", "")
    return list(connection.scalars(sa.select(component.name).where(same).order_by(component.id)))


def _similar(connection: sa.Connection, key: str) -> list[str]:
    """Names with other numbers, chains or halogens are of other substances, however alike."""
    query = sa.select(schema.alias.c.key, schema.component.c.name).join(schema.component)
    numbers, stems = re.findall(r"\d+", key), set(_STEM.findall(key))
    names = {
        row.key: row.name
        for row in connection.execute(query)
        if numbers in ([], re.findall(r"\d+", row.key)) and stems <= set(_STEM.findall(row.key))
    }
    matches = difflib.get_close_matches(key, names, 6, _SIMILAR)
    return list(dict.fromkeys(names[match] for match in matches))[:3]
