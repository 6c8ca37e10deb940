"""The reference equations, pairs and citations that CoolProp (MIT licence) carries."""

import json
import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Any

import CoolProp
from CoolProp import CoolProp as library

from scripts.tables.files import via

FOLDER = Path(CoolProp.__file__).parent
Fluid = dict[str, Any]


@cache
def fluids() -> dict[str, Fluid]:
    """The pure ones, by CAS number. That of a spin isomer ends in o or p."""
    found = (json.loads(library.get_fluid_param_string(n, "JSON"))[0] for n in library.FluidsList())
    pure = (one for one in found if not one["EOS"][0]["pseudo_pure"])
    return {one["INFO"]["CAS"]: one for one in sorted(pure, key=lambda one: one["INFO"]["NAME"])}


@cache
def embedded(*keys: str) -> list[dict[str, Any]]:
    """The table in the compiled library whose entries have these keys. No call returns it whole."""
    binary = next(path for path in FOLDER.glob("CoolProp.*") if path.suffix in (".so", ".pyd"))
    for text in re.findall(rb"\0(\[\s*\{[^\0]{3000,})", binary.read_bytes()):
        if (table := json.loads(text))[0].keys() >= set(keys):
            return table
    raise LookupError(f"CoolProp has no table with {keys}")


def citation(keys: str) -> str:
    """A short one from BibTeX keys such as Span-JPCRD-1996."""
    entries = _bibliography()
    return (
        f"{'; '.join(entries.get(key.strip(), key) for key in keys.split(','))}, {via('CoolProp')}"
    )


@cache
def _bibliography() -> dict[str, str]:
    text, found = (FOLDER / "CoolPropBibTeXLibrary.bib").read_text("utf-8"), {}
    for key, body in re.findall(r"@\w+\{([^,]+),(.*?)\n\}", text, re.DOTALL):
        pairs = re.findall(r"(\w+)\s*=\s*(.+)", body)
        of = defaultdict(str, {k.lower(): re.sub(r'[{}"\\]|,\s*$', "", v) for k, v in pairs})
        more = " et al." * (" and " in of["author"])
        where = " ".join(filter(None, [of["journal"] or of["school"], of["volume"]]))
        doi = f", doi:{of['doi']}" if of["doi"].startswith("10.") else ""
        found[key] = f"{key.split('-')[0]}{more}, {where} ({of['year']}){doi}".replace(",  (", " (")
    return found
