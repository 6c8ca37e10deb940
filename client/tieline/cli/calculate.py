"""A command for each declared calculation, which calls the method of `Mixture` of its name."""

from collections.abc import Callable, Iterator
from inspect import Parameter as Argument
from inspect import Signature
from typing import Annotated, Any, Literal

from cyclopts import Parameter

from tieline.choices import Record
from tieline.cli.options import DEFAULTS, Component, MixtureOptions, Model, flag_for, read_state
from tieline.cli.output import print_result
from tieline.declared import CALCULATIONS

_EXAMPLES = {
    "properties": 'pc-saft methane ethane -T "25 degC" -p "30 bar" -x 0.7 0.3',
    "flash": 'pc-saft methane propane -z 0.7 0.3 -T 280 -p "95 bar"',
}


def _command(calculation: Record) -> Callable[..., int]:
    name, arguments = calculation["name"], list(_arguments(calculation))
    numbers = [one["name"] for one in calculation["inputs"] if "axes" not in one]
    usual = {one.name: one.default for one in arguments if one.kind == Argument.KEYWORD_ONLY}

    def run(model: str, /, *components: str, **given: Any) -> int:
        keywords = usual | given
        options = keywords.pop("options")
        state = read_state(**{one: keywords[one] for one in numbers})
        with options.open(model, components) as (_, mixture):
            result = getattr(mixture, name)(**keywords | state)
        return print_result(result, state, options.json)

    example = f"\n\nExample: `tieline {name} {_EXAMPLES[name]}`" if name in _EXAMPLES else ""
    run.__name__, run.__doc__ = name, calculation["summary"] + example
    run.__annotations__ = {one.name: one.annotation for one in arguments}
    run.__signature__ = Signature(arguments)  # type: ignore[attr-defined]
    return run


def _arguments(calculation: Record) -> Iterator[Argument]:
    def keyword(name: str, annotation: Any, default: Any) -> Argument:
        return Argument(name, Argument.KEYWORD_ONLY, annotation=annotation, default=default)

    roles = calculation.get("roles", ())
    yield Argument("model", Argument.POSITIONAL_ONLY, annotation=Model)
    yield from (Argument(role, Argument.POSITIONAL_ONLY, annotation=Component) for role in roles)
    if not roles:
        yield Argument("components", Argument.VAR_POSITIONAL, annotation=Component)
    for one in calculation["inputs"]:
        if not (roles and "axes" in one):  # components in fixed roles have no composition
            yield keyword(one["name"], flag_for(one), None)
    for option in calculation.get("options", ()):
        yield keyword(option["name"], *_type_and_default(option))
    yield keyword("options", MixtureOptions, DEFAULTS)


def _type_and_default(option: Record) -> tuple[Any, Any]:
    kind: Any
    default = shown = option["default_value"]
    if isinstance(default, list):
        kind, default, shown = tuple[str, ...], tuple(default), " ".join(default)
    elif isinstance(default, str):
        kind = Literal[tuple(option["choices"])] if "choices" in option else str
    else:
        kind, default, shown = int, int(default), int(default)
    return Annotated[kind, Parameter(help=f"{option['description']} By default {shown}.")], default


COMMANDS = tuple(map(_command, CALCULATIONS))
