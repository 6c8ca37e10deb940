"""The public Python and command-line interface, as facts that a later release must keep."""

import csv
import inspect
import json

import tieline
import tieline.thermo
from tieline.cli import app

Z = [0.5, 0.5]
POINTS = {"T": 273.15, "x": [0.2, 0.5, 0.8], "p": [5.2e5, 11.7e5, 18.8e5]}
PURE_POINTS = {"T": [200.0, 230.0, 260.0, 290.0], "p": [2.2e5, 7e5, 17e5, 35e5]}
# A use of each calculation and each kind of job, with `pr`: its components and its arguments.
CALCULATIONS = {
    "flash": ("C1 C3", {"T": 250.0, "p": 3e6, "z": Z}),
    "stability": ("C1 C3", {"T": 250.0, "p": 3e6, "z": Z}),
    "bubble_point": ("C1 C3", {"T": 250.0, "x": Z}),
    "dew_point": ("C1 C3", {"T": 250.0, "y": Z}),
    "saturation": ("C3", {"T": 250.0}),
    "critical_point": ("C1 C3", {"x": Z}),
    "azeotrope": ("C2 CO2", {"T": [250.0]}),
    "three_phase": ("C6 water", {"T": [330.0]}),
    "partition": ("C1 C3", {"T": 150.0}),
}
COARSE = {"resolution": 0.25}
JOBS = {
    "critical_line": ("C1 C3", COARSE),
    "global_diagram": (
        "C1 C6",
        COARSE | {"T_min": 150.0, "T_max": 600.0, "p_min": 1, "p_max": 1e8},
    ),
    "pxy": ("C1 C3", COARSE | {"T": 250.0}),
    "txy": ("C1 C3", COARSE | {"p": 1e6}),
    "ternary": ("C1 C2 C3", COARSE | {"T": 250.0, "p": 3e6}),
    "envelope": ("C1 C3", COARSE | {"z": Z}),
    "coexistence": ("C3", COARSE),
    "inversion": ("C1", COARSE),
    "table": ("C1 C3", {"calculation": "flash", "grid": True, "T": [250.0], "p": 3e6, "z": Z}),
    "fit_binary": ("C2 C4", {"data": POINTS, "loss": "squares", "source": "made up"}),
    "fit_pure": ("C2", {"data": PURE_POINTS, "parameters": ["omega"]}),
    "fit_critical": ("C2", {"Tc": 305.0, "pc": 4.9e6}),
    "compare": ("C2 C4", {"data": POINTS}),
    "alkane_from_smiles": ("", {"smiles": "CCC", "partner": "CC", "T": 300.0, "samples": 1e4}),
}


def facts(client):
    yield from _python(client)
    yield from _command("$ tieline", app)
    yield from _catalog(client)
    yield from _results(client)


def broken(promised, current):
    """The promised facts that no longer hold. A function may need fewer arguments than it did."""
    needs = dict(fact.split(" needs only:") for fact in current if " needs only:" in fact)
    for fact in set(promised) - set(current):
        name, is_need, arguments = fact.partition(" needs only:")
        if not (is_need and name in needs and set(needs[name].split()) <= set(arguments.split())):
            yield fact


def _python(client):
    for module in (tieline, tieline.aio):
        for name in module.__all__:
            yield from _object(f"{module.__name__}.{name}", getattr(module, name))
    yield from _object("tieline.thermo.flasher", tieline.thermo.flasher)
    yield from _object("tieline.thermo.TielinePhase()", tieline.thermo.TielinePhase.__init__)
    yield from _object("tieline.thermo.TielinePhase.get", tieline.thermo.TielinePhase.get)
    yield from _attributes(client, client.mixture("pr", "C1"), tieline.Measured({}, [], "", [], []))


def _attributes(*instances):
    for one in instances:
        yield from (f"tieline.{type(one).__name__}.{name}" for name in vars(one) if name[0] != "_")


def _object(name, thing):
    yield name
    if inspect.isfunction(thing):
        yield from _signature(name, thing)
    elif inspect.isclass(thing) and issubclass(thing, BaseException):
        yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:-2])
    elif inspect.isclass(thing):
        ours = (base for base in thing.__mro__ if base.__module__.startswith("tieline"))
        for member in (member for base in ours for member in vars(base) if member[0] != "_"):
            yield from _object(f"{name}.{member}", inspect.getattr_static(thing, member))


def _signature(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, p in enumerate(parameters):
        if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes {p.name} in position {position}"
        elif p.kind == p.KEYWORD_ONLY:
            yield f"{name} takes {p.name}"
        else:
            yield f"{name} takes {'*' if p.kind == p.VAR_POSITIONAL else '**'}"
        if p.default not in (p.empty, None):
            yield f"{name} has by default {p.name}={p.default!r}"
    required = [p.name for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    yield f"{name} needs only: {' '.join(required)}".rstrip()


def _command(name, command):
    yield name
    if command.default_command:
        found = command.assemble_argument_collection(default_parameter=app.default_parameter)
        arguments = [argument for argument in found if not argument.children]
        for argument in arguments:
            yield from _argument(name, argument)
        required = (argument.names[0] for argument in arguments if argument.required)
        yield f"{name} needs only: {' '.join(required)}".rstrip()
    for word in (word for word in command if word not in ("--help", "-h", "--version")):
        yield from _command(f"{name} {word}", command[word])


def _argument(name, argument):
    first = argument.names[0]
    if argument.index is None:
        yield from (f"{name} {flag}" for flag in argument.names)
    else:
        yield f"{name} takes {first} in position {argument.index}"
    yield from (f"{name} {first} may be {one}" for one in argument.get_choices() or ())
    yield from (f"{name} {first} reads {variable}" for variable in argument.parameter.env_var)
    if argument.field_info.default not in (inspect.Parameter.empty, None, False, (), ""):
        yield f"{name} {first} is by default {argument.field_info.default}"


def _catalog(client):
    yield from (f"property {row['name']} [{row['unit']}]" for row in client.properties())
    yield from (f"job {kind['name']}" for kind in client.job_kinds())
    for model in client.models():
        name = f"model {model['id']}"
        shipped = (one["name"] for one in client.parameters.sets(model["id"]) if one["shipped"])
        yield from (f"{name} has set {one}" for one in shipped)
        yield f"{name} has by default {model['default_set']}"
        for parameter in model["pure_parameters"] + model["binary_parameters"]:
            yield f"{name} has parameter {parameter}"
    yield from _headings("an exported set", client.parameters.export("pc-saft"))
    yield from _headings("exported components", client.parameters.export_components())


def _results(client):
    for name, (components, state) in CALCULATIONS.items():
        result = getattr(client.mixture("pr", components.split()), name)(**state)
        yield from (f"{name} returns {key} [{unit}]" for key, unit in result.units.items())
    requests = (
        {"kind": kind, "mixture": client.mixture("pr", names.split()) if names else None, **given}
        for kind, (names, given) in JOBS.items()
    )
    for job in client.submit_many(requests):
        result, name = job.result(600), f"job {job.kind}"
        yield from _attributes(job, result)
        yield from (f"a job's info has {key}" for key in job.info)
        yield from (f"a job's JSON has {key}" for key in json.loads(result.to_json()))
        yield from (f"{name} has value {key}" for key in result.values)
        yield from (f"{name} has curve {one.kind} of {key}" for one in result.curves for key in one)
        yield from _headings(name, result.to_csv())


def _headings(name, text):
    return (f"{name} has column {heading}" for heading in next(csv.reader(text.splitlines())))
