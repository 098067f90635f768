"""Every kind of evidence, by the question that it bears on."""

import enum
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from ..kinds import SALINITIES, Kind, Role, kinds_of
from ..units import ABSOLUTE, IPTS68, ITS90
from . import depths, legends, origin, shores, values, words
from .words import Witness, definitions, mentions, remarks, saying, title


class Force(enum.Enum):
    STATES = "It gives the answer, if all else that states one agrees."
    IMPLIES = "The same, where nothing states one."
    DOUBTS = "It refuses an answer that it does not allow, unless that is stated."
    CONTRADICTS = "It refuses even a stated one."


class Question(enum.Enum):
    """Each has a number, and the field of a case that holds its answer."""

    KIND = 1, "kind"
    SIZE = 2, "size"
    TEMPERATURE_SCALE = 3, "is_ipts68"
    REFERENCE = 4, "reference"
    ZERO = 5, "is_absolute"
    AGREEMENT = 6, "is_right"
    VARIABLE = 7, "is_right"
    TOP = 8, "is_right"
    FLAG = 9, "scale"
    MASK = 10, "land"
    ZEROS = 11, "zeros"


class Row(NamedTuple):
    force: Force
    kinds: Collection[Kind]
    witness: Witness


STATES, IMPLIES, DOUBTS, CONTRADICTS = Force
ANY, S, C, P = tuple(Kind), SALINITIES, [Kind.CONDUCTIVITY], [Kind.SEA_PRESSURE]
T, THETA = kinds_of(Role.TEMPERATURE), [Kind.POTENTIAL_TEMPERATURE]
Z, POSITION = [Kind.DEPTH, Kind.HEIGHT], [Kind.LONGITUDE, Kind.LATITUDE]
_SEA = r"\brel(?:ative)?\b|sea pressure|psig|due to sea water"

EVIDENCE: dict[Question, tuple[Row, ...]] = {
    Question.KIND: (
        Row(STATES, ANY, words.own_kind),
        Row(STATES, S, words.practical_unit),
        Row(IMPLIES, T, origin.model_output),
        Row(IMPLIES, T, partial(words.kind_in, texts=title)),
        Row(IMPLIES, S, origin.teos10_settings),
        Row(IMPLIES, S, origin.mass_fraction),
        Row(IMPLIES, [Kind.DEPTH], values.sign),
        Row(DOUBTS, T, origin.signs_of_a_model),
        Row(DOUBTS, [*T, *S], partial(words.kind_in, texts=mentions)),
        Row(CONTRADICTS, [*T, *S], origin.teos10_settings),
        Row(CONTRADICTS, [Kind.IN_SITU_TEMPERATURE], origin.stock_label),
        Row(CONTRADICTS, T, origin.capital_theta),
        Row(CONTRADICTS, [*Z, *P], values.sign),
    ),
    Question.SIZE: (
        Row(STATES, ANY, words.own_unit),
        Row(IMPLIES, POSITION, origin.radians_by_custom),
        Row(DOUBTS, C, words.no_unit),
        Row(DOUBTS, ANY, words.mentioned_units),
        Row(DOUBTS, [*Z, *P, *S], partial(values.out_of_range, share=0.3, least=1)),
        Row(DOUBTS, [*Z, *P, *S], partial(values.out_of_range, share=0.05, least=2)),
        Row(DOUBTS, T, partial(values.out_of_range, share=0.02, least=1)),
        Row(DOUBTS, S, partial(values.too_fresh, only_if_sure=False)),
        Row(DOUBTS, POSITION, values.radians),
        Row(CONTRADICTS, ANY, partial(values.out_of_range, share=0.3, least=2)),
        Row(CONTRADICTS, [*S, *C], partial(values.too_fresh, only_if_sure=True)),
        Row(CONTRADICTS, T, values.too_warm),
        Row(CONTRADICTS, C, words.compensated),
    ),
    Question.TEMPERATURE_SCALE: (
        Row(STATES, T, saying(rf"{IPTS68}|^\w+68[cf]?$", True)),
        Row(STATES, T, saying(ITS90, False)),
        Row(IMPLIES, T, saying(IPTS68, True, where=(remarks, definitions))),
        Row(IMPLIES, T, saying(ITS90, False, where=(remarks, definitions))),
        Row(DOUBTS, T, saying(f"^(?!.*{ITS90}).*{IPTS68}", True, where=(mentions,))),
    ),
    Question.REFERENCE: (
        Row(STATES, THETA, words.stated_reference),
        Row(DOUBTS, THETA, words.possible_reference),
    ),
    Question.ZERO: (
        Row(STATES, P, saying(ABSOLUTE, True)),
        Row(STATES, P, saying(_SEA, False)),
        Row(IMPLIES, P, words.cf_pressure),
        Row(IMPLIES, P, depths.includes_the_air),
        Row(
            DOUBTS,
            P,
            saying(r"absolute|total pres|includ\w+ (the )?atmos", True, where=(mentions,)),
        ),
        Row(DOUBTS, P, partial(depths.off_by_the_air, heeds_rough=True)),
        Row(CONTRADICTS, P, partial(depths.off_by_the_air, heeds_rough=False)),
    ),
    Question.AGREEMENT: (
        Row(CONTRADICTS, P, depths.barometer),
        Row(CONTRADICTS, P, depths.against_the_depth),
    ),
    Question.VARIABLE: (
        Row(CONTRADICTS, ANY, values.rivals),
        Row(CONTRADICTS, [*T, *S], values.lone_letter),
        Row(CONTRADICTS, [Kind.LATITUDE], values.swapped_position),
        Row(CONTRADICTS, [*Z, *P], depths.surface_field),
        Row(CONTRADICTS, Z, depths.sea_floor),
        Row(CONTRADICTS, Z, words.floor_by_definition),
        Row(CONTRADICTS, Z, saying("pseudo")),
    ),
    Question.TOP: (Row(CONTRADICTS, Z, depths.ice_shelf),),
    Question.FLAG: (
        Row(STATES, ANY, legends.cf_meanings),
        Row(STATES, ANY, legends.own_legend),
        Row(IMPLIES, ANY, legends.named_scale),
        Row(CONTRADICTS, ANY, legends.unknown_codes),
    ),
    Question.MASK: (
        Row(STATES, ANY, shores.legend),
        Row(IMPLIES, ANY, shores.custom),
        Row(DOUBTS, ANY, shores.unknown_side),
    ),
    Question.ZEROS: (
        Row(IMPLIES, ANY, partial(shores.zeros_in_water, is_sure=True)),
        Row(DOUBTS, ANY, partial(shores.zeros_in_water, is_sure=False)),
    ),
}
