"""The checks on a row of parameters, wherever it comes from."""

from collections.abc import Sequence

from tieline_eos.errors import EosError
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Owner, Values
from tieline_eos.models.transport_parameters import TRANSPORT

_SAME_START = 4  # letters


def check_names(model: type[Model], owner: Owner, label: str, row: Values) -> None:
    """Refuse a parameter that the model lacks. `label` says whose row it is, if need be."""
    if unknown := row.keys() - model.declared[owner].keys():
        kind = {Owner.COMPONENT: "", Owner.PAIR: "binary "}.get(owner, "group ")
        alike = min(unknown)[:_SAME_START]  # of the many for transport, only those are listed
        entries = model.declared[owner].items()
        known = [name for name, one in entries if one not in TRANSPORT or name.startswith(alike)]
        raise EosError(
            f"{model.id} has no {kind}parameter {min(unknown)!r}{label and f' for {label}'}; "
            f"it has {', '.join(known) or 'none'}"
        )


def check_values(model: type[Model], owner: Owner, label: str, row: Values) -> None:
    """Refuse a value of the wrong shape, or outside its limits."""
    for name, declared in model.declared[owner].items():
        if name in row and (objection := declared.objection(row[name])):
            raise EosError(f"{name} of {label} {objection}")
    if len(rules := model.rules_of(owner, row)) > 1:
        first, second, *_ = (f"{name} ({rule})" for rule, name in rules.items())
        raise EosError(f"{label} cannot have both {first} and {second}")


def check_required(model: type[Model], owner: Owner, label: str, row: Values) -> None:
    for name, declared in model.declared[owner].items():
        if declared.is_required and name not in row:
            raise EosError(f"{model.id} needs {name} for {label}")


def completed(
    model: type[Model], name: str, given: Values, segments: Sequence[Values] = ()
) -> Values:
    """A component's parameters, checked, and with those that follow from them."""
    if segments and not model.segment_parameters:
        raise EosError(f"{model.id} has no heteronuclear chains, but {name} has segments")
    for number, segment in enumerate(segments, start=1):
        label = f"segment {number} of {name}"
        if set(segment) != set(model.segment_parameters):
            needed, found = ", ".join(model.segment_parameters), ", ".join(sorted(segment))
            raise EosError(f"{label} must have exactly {needed}, not {found or 'nothing'}")
        check_values(model, Owner.COMPONENT, label, segment)
    check_values(model, Owner.COMPONENT, name, given)
    return model.complete(given, segments)
