"""The public Python and command-line interface, as facts that a later release must keep."""

import inspect

import tieline
import tieline.aio
from tieline.cli import app
from tieline.parameters.store import Parameters


def _signature(name, function):
    yield name
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, p in enumerate(parameters):
        if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes {p.name} in position {position}"
        elif p.kind == p.KEYWORD_ONLY:
            yield f"{name} takes {p.name}"
        else:
            yield f"{name} takes {'*' if p.kind == p.VAR_POSITIONAL else '**'}"
    required = [p.name for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    yield f"{name} needs only: {' '.join(required)}".rstrip()


def _object(name, thing):
    if inspect.isfunction(thing):
        yield from _signature(name, thing)
        return
    yield name
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:-2])
    elif inspect.isclass(thing):
        for member in (member for member in vars(thing) if not member.startswith("_")):
            yield from _object(f"{name}.{member}", inspect.getattr_static(thing, member))


def _command(name, command):
    yield name
    if command.default_command:
        for argument in command.assemble_argument_collection():
            yield from (f"{name} {flag}" for flag in argument.names if flag.startswith("-"))
    for word in (word for word in command if word not in ("--help", "-h", "--version")):
        yield from _command(f"{name} {word}", command[word])


def facts(client):
    for name in tieline.__all__:
        yield from _object(f"tieline.{name}", getattr(tieline, name))
    for name in "connect", "local":
        yield from _object(f"tieline.aio.{name}", getattr(tieline.aio, name))
    yield from _object("Client.parameters", Parameters)
    yield from _command("$ tieline", app)
    yield from (f"property {row['name']} [{row['unit']}]" for row in client.properties())
    for model in client.models():
        yield from (f"model {model['id']} has set {name}" for name in model["parameter_sets"])


def broken(promised, current):
    """The promised facts that no longer hold. A function may need fewer arguments than it did."""
    needs = dict(fact.split(" needs only:") for fact in current if " needs only:" in fact)
    for fact in set(promised) - set(current):
        name, is_need, arguments = fact.partition(" needs only:")
        if not (is_need and name in needs and set(needs[name].split()) <= set(arguments.split())):
            yield fact
