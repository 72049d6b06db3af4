"""Symptoms written as words. A denial covers the one thing after it, and what "or" or "nor" joins to that.

Where a sentence can be read both ways the symptom counts, or else the reading is called unclear.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from modtop._intake import clinical_words
from modtop._intake.cells import western
from modtop._intake.clinical_words import DANGER
from modtop._intake.words import without_pronoun, words

FEVER_CELSIUS = 38.0

_LONGEST_TEXT = 2000
_LONGEST_PHRASE = 4
_PIECES = re.compile(r"\d+(?:[.,]\d+)?|[^\W\d_]+|[,;./+|\n:=?؟!&•]| - ")
_PUNCTUATION = {",": "comma", "&": "and", **dict.fromkeys(":=?؟", "colon")}
_TEMPERATURE = re.compile(
    r"(?P<name>(?:\b(?:t|temp|temp[ée]rature)\b\.?|(?:ال)?حرار\w+) ?°? ?(?:[:=à]|of|de|is)? ?)?"
    r"(?P<under>(?:<|moins de|under|below|less than|أقل من) ?)?"
    r"(?<![\d.,])(?P<whole>3[4-9]|4[0-3])(?:[.,°](?P<tenths>\d)\d?)?(?!\d)(?P<unit> ?(?:°c?|c\b|degr\w+|درجة))?"
)
_SEPARATORS = ("stop", "comma", "and", "or", "nor", "but", "with")
_SILENT = ("filler", "is", "able", "signs", "colon", "yes")
_DENIALS = ("denial", "denies", "no", "nor")


class _Token(NamedTuple):
    kind: str  # one of clinical_words.GRAMMAR, a kind of term or of punctuation, or "unknown"
    text: str
    question: str = ""


@dataclass(frozen=True)
class SymptomText:
    text: str
    stated: frozenset[str]  # questions of the call form
    denied: frozenset[str]
    unknown: tuple[str, ...]  # words, as typed
    danger_signs: tuple[str, ...]
    is_unclear: bool  # what a denial covers
    has_unknown_item: bool  # an entry of the list in which nothing is understood


@lru_cache(maxsize=20_000)
def read_symptom_text(text: str) -> SymptomText:
    tokens = _with_terms_joined(list(_tokens(text[:_LONGEST_TEXT])))
    findings, is_unclear = _findings(tokens)
    stated = {token.question for token, is_stated in findings if is_stated}
    # "État grave" and "pas bien" are made of known words, yet name no symptom.
    kinds = {token.kind for token in tokens}
    is_vague = not findings and (not kinds.isdisjoint(_DENIALS) if "normal" in kinds else "qualifier" in kinds)
    unknown = [text] if is_vague else [token.text for token in tokens if token.kind == "unknown"]
    unknown += ["…"] * (len(text) > _LONGEST_TEXT)
    return SymptomText(
        text=text,
        stated=frozenset("other_symptom" if question == DANGER else question for question in stated),
        denied=frozenset(token.question for token, _is_stated in findings) - stated - {DANGER},
        unknown=tuple(dict.fromkeys(unknown)),
        danger_signs=tuple(token.text for token, is_stated in findings if is_stated and token.question == DANGER),
        is_unclear=is_unclear,
        has_unknown_item=any(
            "unknown" in kinds and kinds.isdisjoint(("term", "faculty", "healthy", *_DENIALS))
            for kinds in ({token.kind for token in item} for item in _items(tokens))
        ),
    )


@cache
def _lexicon() -> dict[tuple[str, ...], tuple[str, str]]:
    listings = [(kind, "", listing) for kind, listing in clinical_words.GRAMMAR.items()]
    by_question = {
        "term": clinical_words.TERMS,
        "faculty": clinical_words.FACULTIES,
        "part": clinical_words.BODY_PARTS,
        "healthy": clinical_words.WITHOUT,
    }
    listings += [(kind, *entry) for kind, entries in by_question.items() for entry in entries.items()]
    return {words(name): (kind, question) for kind, question, listing in listings for name in listing.split(",")}


@cache
def _known_words() -> frozenset[str]:
    return frozenset(word for name in _lexicon() for word in name)


def _tokens(text: str) -> Iterator[_Token]:
    typed = [word for piece in _PIECES.findall(_evened(text)) for word in _spelt(piece)]
    spelt, at = [word for word, _piece in typed], 0
    while at < len(spelt):
        for length in range(min(_LONGEST_PHRASE, len(spelt) - at), 0, -1):
            if meaning := _lexicon().get(tuple(spelt[at : at + length])):
                break
        piece = " ".join(piece for _word, piece in typed[at : at + length])
        if meaning:
            yield _Token(meaning[0], piece, meaning[1])
        elif not piece[0].isalnum():
            yield _Token(_PUNCTUATION.get(piece, "stop"), piece)
        else:
            yield _Token("filler" if len(piece) == 1 or piece[0].isdigit() else "unknown", piece)
        at += length


def _evened(text: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", "\n".join(map(western, text.splitlines()))).lower()
    text = re.sub(r"[\u064b-\u0652]", "", text)  # Arabic vowel marks would part a word
    # Tunisian Arabic in Latin letters writes some sounds as digits: "s5ana", "ko7a".
    text = re.sub(r"(?<=[a-z])[57](?=[aeiou])", lambda digit: {"5": "kh", "7": "h"}[digit[0]], text)
    text = re.sub(r"\b(?:can'?t|cannot)\b", "can not", text)
    text = re.sub(r"(?:n't|(?<=does)nt|(?<=\bdo)nt)\b", " not", text).replace("w/o", "without")
    text = re.sub(r"\( ?- ?\)" + (r"|-(?= ?(?:[,;/]|$))|(?<=\w)-(?= )" if "+" in text else ""), " absent ,", text)
    return _TEMPERATURE.sub(_temperature_in_words, text)


def _temperature_in_words(found: re.Match[str]) -> str:
    if not (found["name"] or found["tenths"] or found["unit"]):
        return found[0]
    return " fever " if int(found["whole"]) >= FEVER_CELSIUS and not found["under"] else " "


@lru_cache(maxsize=20_000)
def _spelt(piece: str) -> tuple[tuple[str, str], ...]:
    """As the lexicon spells it, beside the text typed. Arabic joins "and", "with" and "in" to the next word."""
    if not piece[0].isalpha() or not (found := words(piece)):
        return ((piece, piece),)
    word, known = found[0], _known_words()
    if word in known:
        return ((word, piece),)
    if len(piece) > 2 and piece[0] in "وبفل":
        rest = _spelt("ا" + piece[1:] if piece.startswith("لل") else piece[1:])
        if all(part in known for part, _typed in rest):
            return (("و", "و"), *rest) if piece[0] == "و" else rest
    if _is_noun(stem := re.sub("ت$", "ه", without_pronoun(word))):
        return ((stem, piece),)
    slips = 0 if len(word) < 5 else 1 if len(word) < 9 else 2
    close = process.extractOne(word, _correctable(word[0]), scorer=OSA.distance, score_cutoff=slips)
    if close:
        return ((close[0], piece),)
    for cut in range(4, min(len(word) - 3, 20)):  # run together, as in "shortbreath"
        if word[:cut] in known and _is_noun(word[cut:]):
            return ((word[:cut], word[:cut]), (word[cut:], word[cut:]))
    # Cut short, as "respi" is, or with another ending, as "polypnéique" has.
    kin = [name for name in _correctable(word[0]) if len(word) > 4 and name.startswith(word[:7])]
    return ((kin[0] if len({_lexicon()[name,][1] for name in kin}) == 1 else word, piece),)


def _is_noun(word: str) -> bool:
    return _lexicon().get((word,), ("",))[0] in ("term", "faculty", "part")


@cache
def _correctable(initial: str) -> list[str]:
    """A misspelling is never taken for a denial, nor for a word that earns fewer points than it might hide."""
    return [
        name[0]
        for name, (kind, question) in _lexicon().items()
        if len(name) == 1 and name[0][0] == initial and len(name[0]) > 4
        if kind in ("trouble", "pain") or (kind in ("term", "faculty") and (question != "other_symptom" or name[0][6:]))
    ]


def _with_terms_joined(tokens: list[_Token]) -> list[_Token]:
    """Makes one term of "difficulty … breathing" or "pain … throat". It stands where a denial would reach it."""
    for at in range(len(tokens)):
        token = tokens[at]
        if token.kind == "faculty":
            _absorb_repeats(tokens, at)
            partners = {"trouble": "term", "signs": "term", "normal": "healthy", "able": "faculty"}
        elif token.kind == "part":
            tokens[at] = token._replace(kind="term")
            partners = {"pain": "term", "trouble": "term", "signs": "term", "normal": "healthy"}
        else:
            partners = {"normal": "healthy"} if token[::2] == ("term", "fever") else {}
        near = _neighbour(tokens, at, -1)
        near += [
            other
            for other in _neighbour(tokens, at, 1)
            if tokens[other].kind not in ("able", "signs") or other == at + 1
        ]
        other = next((other for other in near if tokens[other].kind in partners), None)
        if other is not None and tokens[other].kind != "able":
            text = " ".join(part.text for part in tokens[min(at, other) : max(at, other) + 1])
            tokens[other], tokens[at] = _Token(partners[tokens[other].kind], text, token.question), _Token("filler", "")
    alone = {"pain": ("term", "other_symptom"), "trouble": ("unknown", "")}
    return [_Token(alone[t.kind][0], t.text, alone[t.kind][1]) if t.kind in alone else t for t in tokens]


def _absorb_repeats(tokens: list[_Token], at: int) -> None:
    """In "taste or smell", one word is enough."""
    for later in range(at + 1, min(at + 6, len(tokens))):
        if tokens[later][::2] == tokens[at][::2]:
            tokens[at + 1 : later + 1] = [_Token("filler", "")] * (later - at)
        elif tokens[later].kind not in ("filler", "and", "or", "nor") and tokens[later].text != "/":
            return


def _neighbour(tokens: list[_Token], at: int, step: int) -> list[int]:
    """The place of the nearest word on one side that says something of its own, if there is one."""
    # "Normal" follows what it describes; before it, it may belong to something else.
    passed = ("filler", "is", "colon", "qualifier", "more", "denial", "denies", "no", "normal" if step < 0 else "with")
    for other in range(at + step, len(tokens) if step > 0 else -1, step):
        if tokens[other].kind not in passed:
            return [other]
    return []


def _findings(tokens: list[_Token]) -> tuple[list[tuple[_Token, bool]], bool]:
    """Each term with whether it is stated, and whether the reach of a denial was a guess."""
    findings: list[tuple[_Token, bool]] = []
    # "open": a denial awaits its term. "spent": it went to another word. "used": it denied the last term.
    denial, is_unclear, awaits_pas, opens_list = "", False, False, False
    gives_answers = any(token.kind == "yes" and _answered(tokens, at) for at, token in enumerate(tokens))
    for at, token in enumerate([*tokens, _Token("stop", "")]):
        if token.kind in ("no", "absent") and _answered(tokens, at) and _ends_answer(tokens, at, gives_answers):
            findings[-1] = (findings[-1][0], False)
        elif token.text == "pas" and awaits_pas:  # the second half of "ne … pas"
            awaits_pas = False
        elif token.kind == "nor" and denial == "spent":  # "pas d'amélioration de la toux ni de la fièvre"
            continue
        elif token.kind in _DENIALS:
            denial, awaits_pas, opens_list = "open", token.text in ("ne", "n"), token.kind == "denies"
        elif token.kind in _SEPARATORS:
            is_unclear |= (
                denial == "open" and token.kind not in ("but", "with") and _names_a_term(list(_items(tokens[:at]))[-1])
            )
            # "No cough except at night" takes the denial back.
            is_unclear |= denial == "used" and token.kind == "but" and not _names_a_term(next(_items(tokens[at + 1 :])))
            carries = denial == "used" and _carries_denial(tokens, at, opens_list)
            is_unclear |= carries and token.kind == "comma"
            denial, awaits_pas = "open" if carries else "", False
        elif token.kind in ("term", "faculty", "healthy"):
            repeats = denial == "used" and findings[-1][0].question == token.question
            is_denied = denial == "open" or repeats
            is_stated = (
                denial in ("open", "spent") if token.kind == "healthy" else token.kind == "faculty" or not is_denied
            )
            findings.append((token, is_stated))
            is_unclear |= denial == "spent" and token.kind == "term" and tokens[at - 2].text != "non"
            denial = "used" if is_denied and not is_stated else "spent" if denial == "spent" else ""
        elif token.kind == "more":
            denial = "open" if denial == "open" else "spent"
        elif token.kind not in _SILENT and denial == "open":
            denial = "spent"
        elif token.kind == "qualifier" and denial == "used":  # "pas de dyspnée au repos"
            is_unclear = True
    return findings, is_unclear


def _answered(tokens: list[_Token], at: int) -> bool:
    """Whether the word stands right after a term, as in "fever: no"."""
    before = [token for token in tokens[max(0, at - 4) : at] if token.text and token.kind not in ("colon", "is")]
    return bool(before) and before[-1].kind == "term"


def _ends_answer(tokens: list[_Token], at: int, gives_answers: bool) -> bool:
    after = [token.kind for token in tokens[at + 1 : at + 6] if token.text]
    if not after or after[0] in _SEPARATORS:
        return True
    return after[0] == "term" and (gives_answers or after[1:2] == ["colon"] or tokens[at].kind == "absent")


def _names_a_term(item: list[_Token]) -> bool:
    return any(token.kind in ("term", "faculty", "healthy") for token in item)


def _carries_denial(tokens: list[_Token], at: int, opens_list: bool) -> bool:
    """Past "or", past "et de", and through a bare list that ends in "or": "no fever, cough or headache"."""
    kind, after = tokens[at].kind if at < len(tokens) else "stop", [token for token in tokens[at + 1 :] if token.text]
    if kind in ("and", "comma") and len(after) > 1 and after[0].text in ("de", "d") and after[1].kind == "term":
        return True
    if opens_list and kind in ("and", "comma") and [token.kind for token in after[:1]] == ["term"]:
        return True
    rest = next((token.kind for token in after if token.kind not in ("term", "comma")), "")
    return kind == "or" or (kind == "comma" and rest in ("or", "nor"))


def _items(tokens: list[_Token]) -> Iterator[list[_Token]]:
    ends = [at for at, token in enumerate(tokens) if token.kind in _SEPARATORS and token.kind != "nor"]
    for start, end in zip([-1, *ends], [*ends, len(tokens)], strict=True):
        yield tokens[start + 1 : end]
