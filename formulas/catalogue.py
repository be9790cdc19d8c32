"""Where each of this app's kinds is declared. Reading it imports none of them."""

KINDS: dict[str, str] = {"formula": "formulas.kinds:FORMULA"}
