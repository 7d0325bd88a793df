"""GDPL names for Pyomo's components. Nothing else of a user's text enters a translation."""

import re
import unicodedata
from typing import Any

# The reserved words, those that may start a command, and the built-in names that a translation uses.
RESERVED = frozenset(
    "set param table var expr minimize maximize constraint assert disjunction disjunct template block import data "  # noqa: SIM905
    "plot solve print let fix unfix write for if then else iff implies or xor and not in true false inf "
    "while drop restore solution integer binary inclusive using result "
    "min max abs floor ceil sqrt exp log any all exactly atmost atleast".split()
)
LONGEST = 60


class Names:
    """Gives each component a name of its own that is close to Pyomo's: start_gear_1 for start[gear,1]."""

    def __init__(self) -> None:
        self.components: dict[str, Any] = {}
        self._prefixes: dict[int, str] = {}
        self._counts: dict[str, int] = {}

    def claim(self, component: Any, suffix: str = "") -> str:
        wanted = name = _identifier(self._spell(component))[:LONGEST] + suffix
        while name in self.components or name in RESERVED:
            self._counts[wanted] = self._counts.get(wanted, 1) + 1
            name = f"{wanted}_{self._counts[wanted]}"
        self.components[name] = component
        return name

    def restore(self, message: str) -> str:
        """Put Pyomo's names in a message of GDPL's. In a path such as order.before, the last name tells the rest."""

        def original(path: re.Match[str]) -> str:
            known = [self.components[name] for name in path[0].split(".") if name in self.components]
            return str(known[-1].name) if known else path[0]

        return re.sub(r"\w+(?:\.\w+)*", original, message)

    def _spell(self, data: Any) -> str:
        family = data.parent_component()
        if family is None:  # it has been deleted from its model, but an expression still holds it
            return "deleted"
        if (prefix := self._prefixes.get(id(family))) is None:
            block = family.parent_block()
            outer = "" if block is None or block.parent_block() is None else self._spell(block) + "_"
            prefix = self._prefixes[id(family)] = outer + family.local_name
        return prefix if family is data else f"{prefix}_{data.index()}"


def _identifier(text: str) -> str:
    if not text.isascii():
        text = "".join(c if c.isascii() or _is_letter(c) else "_" for c in unicodedata.normalize("NFC", text))
    name = "_".join(re.findall(r"[^\W_]+", text))
    return name if name[:1].isalpha() else "_" + name


def _is_letter(character: str) -> bool:
    """Tell a letter that is old enough for Go's tables to have it too."""
    return character.isalpha() and unicodedata.ucd_3_2_0.category(character).startswith("L")
