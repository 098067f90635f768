"""From the evidence to an answer, or else to a doubt with the options that would settle it."""

import dataclasses

from ...errors import option
from ..claims import Claim, agreed
from ..kinds import SALINITIES
from ..scales import as_text
from .case import Case
from .table import EVIDENCE, Force, Question

_OF_SCREENS = (Question.FLAG, Question.MASK, Question.ZEROS)


def settle(case: Case, *questions: Question) -> Case:
    """The case with these answered. One in doubt gets its likeliest answer, so that we go on."""
    survey, doubts = case.survey, []
    for question in questions:
        default = case
        case, reasons, choices = _weigh(case, question)
        if reasons and question in _OF_SCREENS and survey.selector.is_repeat:
            case, survey.follows_earlier = default, True
        elif reasons:
            doubts.append((question, reasons, choices))
    for question, reasons, choices in doubts:
        own = [_option(question, _answered(case, question, x)) for x in choices]
        remedies = [x for claim in reasons for x in claim.remedies]
        only_confirms = bool(remedies) and len(choices) < 2
        give = " or ".join(dict.fromkeys(remedies if only_confirms else [*own, *remedies]))
        if only_confirms and own and question is not Question.FLAG:
            give += f" or, if it is right as it stands, {own[0]}"
        because = ", while ".join([*dict.fromkeys(claim.because for claim in reasons)][:2])
        survey.doubts.append(f"{case.variable.key!r} is in doubt, as {because}; give {give}")
    return case


def _weigh(case: Case, question: Question) -> tuple[Case, list[Claim[object]], list[object]]:
    """With the claims that conflict, if any do, and the answers that they propose."""

    def claims(force: Force) -> list[Claim[object]]:
        rows = (x for x in EVIDENCE[question] if x.force is force and case.kind in x.kinds)
        return [claim for row in rows for claim in row.witness(case)]

    grounds = (stated := claims(Force.STATES)) or claims(Force.IMPLIES)
    answers = agreed(grounds) if grounds else [getattr(case, question.value[1])]
    against = grounds
    if answers:
        case = _answered(case, question, answers[0])
        against = claims(Force.CONTRADICTS) + ([] if stated else claims(Force.DOUBTS))
        against = [claim for claim in against if answers[0] not in claim.answers]
    if not against:
        implied = (f"as {claim.because}" for claim in grounds[: not stated])
        return dataclasses.replace(case, grounds=(*case.grounds, *implied)), [], []
    choices = [*dict.fromkeys([*(x for claim in against for x in claim.answers[:1]), *answers[:1]])]
    reasons = [*grounds[: bool(answers)], *against]
    return _answered(case, question, choices[0]) if choices else case, reasons, choices


def _answered(case: Case, question: Question, answer: object) -> Case:
    return dataclasses.replace(case, **{question.value[1]: answer})  # type: ignore[arg-type]


def _option(question: Question, case: Case) -> str:
    """The one that tells gibbs to read the variable as this case has it."""
    key, kind = case.variable.key, case.kind
    match question:
        case Question.KIND | Question.VARIABLE | Question.TOP:
            return option("column", kind.key if question is Question.KIND else kind.word, key)
        case Question.FLAG:
            return option("accept", key, as_text(filter(case.scale.passes, case.codes)))
        case Question.MASK:
            return option("accept", key, ",".join(str(x) for x in (0, 1) if (x,) != case.land))
        case Question.ZEROS:
            return f"--zeros {case.zeros}"
        case Question.SIZE if kind in SALINITIES:  # The unit alone would imply Absolute Salinity.
            return f"{option('column', kind.key, key)} {option('unit', kind.word, case.unit)}"
        case Question.REFERENCE:
            return option("unit", kind.word, case.unit._replace(reference=case.reference))
    return option("unit", kind.word, case.unit)
