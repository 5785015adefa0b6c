"""How engineers spell units. This needs no Pint, which is given single words and nothing more."""

import difflib
import re
import unicodedata

from notchproof.inputs.numbers import cell_readings

Factor = tuple[str, float]  # a word as Pint knows it, and its power

# By their lower case. Pint minds the case, and takes some for something else (lb for a mass).
_LENGTHS = {each: each for each in ("mm", "cm", "m", "in", "ft", "inch", "um", "μm")}
_LENGTHS |= {'"': "in", "inches": "in", "ins": "in", "zoll": "in", "mil": "thou", "mils": "thou"}
_FORCES = {each.lower(): each for each in ("kN", "daN", "lbf", "kgf", "kip", "tf", "ozf")}
_FORCES |= {"lb": "lbf", "lbs": "lbf", "pound": "lbf", "pounds": "lbf", "oz": "ozf"}
_FORCES |= {"kips": "kip", "klb": "kip", "klbf": "kip", "kg": "kgf", "kp": "kgf"}
_FORCES |= {"tonne": "tf", "tonnes": "tf", "newton": "N", "newtons": "N"}
_STRESSES = {each.lower(): each for each in ("Pa", "kPa", "MPa", "GPa", "psi", "ksi", "bar")}
_STRESSES |= {"msi": "Mpsi"}
_ANGLES = dict.fromkeys(("°", "o", "deg", "degs", "degree", "degrees", "grad"), "deg")
_ANGLES |= dict.fromkeys(("rad", "radian", "radians"), "rad") | {"mrad": "mrad"}
_WORDS = _LENGTHS | _FORCES | _STRESSES | _ANGLES
_CASED = {"N": "N", "MN": "MN", "mN": "mN", "Mp": "tf", "t": "tf"}
ANGLES = set(_ANGLES.values())

_FACTOR = re.compile(
    r"""([ *·⋅∙•×.-]*|\s*/\s*)(√?)([^\W\d_]+|["°])"""
    r"(?:(?:\^|\*\*)?[({]?(-?(?:\d/2|\d?[.,]5|\d))[)}]?)?"
)
_QUALIFIERS = re.compile(
    r"(?i)\b(measured|nominal|nom|max(imum)?|min(imum)?|mean|average|avg|approx|actual|design|"
    r"rated|peak|calculated|net|gross|typ(ical)?|ref|total)\b\.?|\s*(/|\bper\b)\s*cyc(le)?s?\b\.?"
)
# Units of what no study has a unit for, and those that name no one size.
_OTHER_KINDS = re.compile(r"(?i)[km]w|hp|ps|rpm|1/min|min-1|k?hz|°\s?[cf]|rad/s|[km]?m/[sh]2?")
_VAGUE = re.compile(r"(?i)tons?f?|gon|km|miles?|furlongs?|thousands?|millions?|‰")
_MULTIPLES = {float(f"1e{power}") for power in (*range(-9, 0), *range(2, 10))}
_OF_UNIT_PIECES = re.compile(r"(?i)([kgcuμ]|da)?(n|pa|m|lbf?|kip|in|ft|kgf?|psi){2,}s?")


def factors(text: str) -> list[Factor]:
    """Nothing, if the text does not have the form of a unit."""
    text = _normal(text)
    # `in kN` is English, and `in kip` a moment.
    text = re.sub(r"(?i)^in (?=[^\W\d_])(?!k?lb|kip|oz|pound)|^1(?=/)", "", text)
    text = re.sub(r"(?i)sqrt ?\(?(\w+)\)?|√ ?\((\w+)\)", r"√\1\2", text)
    text = re.sub(r"(?i)\bsq\.? ?([a-z]+)", r"\g<1>2", text)
    text = re.sub(r"/ ?\(([^\W\d_]+\^?\d?)\)$", r"/\1", text)
    found = list(_FACTOR.finditer(text[:40]))
    if "".join(each[0] for each in found) != text or len(found) > 4:
        return []
    parts: list[Factor] = []
    for joint, root, word, written in (each.groups() for each in found):
        *before, last = _words_in(word, alone=len(found) == 1)
        sign = -1 if "/" in joint else 1
        parts += [(each, sign) for each in before]
        parts.append((last, sign * _power(written) * (0.5 if root else 1)))
    return parts


def is_usual_unit(text: str) -> bool:
    """Whether it is made of the commonest words, so that it can be told without brackets."""
    words = [word for word, _ in factors(text)]
    usual = {*_WORDS.values(), *_CASED.values()}
    return bool(words) and usual.issuperset(words) and text not in ("t", "o", "O", "M", "bar")


def without_qualifiers(text: str) -> str:
    """`measured, mm` is mm, as is `mm/cycle`, and `nominal` is nothing."""
    return _QUALIFIERS.sub("", text).strip(" ,;") if not is_of_other_kind(text) else text


def is_of_other_kind(text: str) -> bool:
    """Such as a power or a speed, which there is no unit to convert to."""
    return bool(_OTHER_KINDS.fullmatch(_normal(text)))


def looks_like_unit(text: str) -> bool:
    """Of text that could not be read as one. A word or a symbol, as in `height (h)`, does not."""
    text = without_qualifiers(text)
    sizes = cell_readings(re.sub(r"(?i)^(in |[x×*·] ?)", "", text)).values()
    if is_of_other_kind(text) or any(each in _MULTIPLES for each in sizes):
        return True
    if re.fullmatch(r"(?i:n/a)|(\w+)/\1", text):  # mm/mm is a plain number
        return False
    words = re.findall(r"""[^\W\d_]+|["°‰]""", _normal(text))
    if len(words) > 1 and words[-1].lower() != "in" and re.fullmatch(r"[^\W\d_]+( \w+)+", text):
        words = [each for each in words if each.lower() != "in"]  # as in `in service`
    return any(map(_is_unit_like, words))


def _is_unit_like(word: str) -> bool:
    if len(word) == 1:
        return word in 'Nm"°‰'
    lower = word.lower()
    return bool(
        lower in _WORDS
        or _VAGUE.fullmatch(word)
        or _OF_UNIT_PIECES.fullmatch(word)
        or difflib.get_close_matches(lower, [*_WORDS, "millimeter", "millimetre"], 1, 0.85)
    )


def _normal(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    return re.sub("′′|''|[“”]", '"', re.sub("[⁄ᐟ]", "/", text)).strip().removesuffix(".")


def _power(written: str | None) -> float:
    top, _, bottom = (written or "1").replace(",", ".").partition("/")
    return float(top) / float(bottom or 1)


def _words_in(word: str, alone: bool) -> list[str]:
    """One, or the two of a compound such as kNm or ftlb."""
    cased = _CASED if alone else _CASED | {"n": "N"}  # alone, n is a symbol
    if known := cased.get(word) or _WORDS.get(word.lower()):
        return [known]
    for cut in range(1, len(word)) if word != "nm" else ():
        first, second = word[:cut], word[cut:]
        for load, lever, order in ((first, second, 1), (second, first, -1)):
            found = (_CASED | {"n": "N"}).get(load) or (_FORCES | _STRESSES).get(load.lower())
            is_written_so = order == 1 or lever.lower() in ("in", "ft", "inch")
            if found and lever.lower() in _LENGTHS and is_written_so and word.lower() != "tin":
                return [found, _LENGTHS[lever.lower()]][::order]
    return [word.lower() if len(word) > 5 else word]  # a name in full, as Millimetre
