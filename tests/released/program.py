"""A user's program, run under both versions in the small project. It prints what it sees, as JSON.

Its argument is a file of findings, pickled: it is read if it exists, and written if not.
"""

import copy
import inspect
import json
import pickle
import sys
from pathlib import Path

import teilint
from teilint import FileReport, Finding, Report, Severity, TeilintError


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def members(value):
    """The public ones that teilint defines, each with its parameters if it can be called."""
    names = (n for n in dir(value) if n[0] != "_" and not any(hasattr(b, n) for b in (tuple, str, Exception)))
    found = {name: getattr(value, name) for name in names}
    return {name: parameters(each) if inspect.isroutine(each) else None for name, each in found.items()}


def plain(value):
    """A result as JSON values, with its tuples by field."""
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    if hasattr(value, "items"):
        return {key: plain(each) for key, each in value.items()}
    return [plain(each) for each in value] if isinstance(value, tuple | list) else value


def holds(test):
    try:
        return bool(test())
    except Exception as error:
        return repr(error)


def uses(value):
    """What can be done with a result, each as True if it works."""
    kind, first = type(value), value._fields[0]
    tests = {
        "built by position": lambda: kind(*value) == value,
        "built by name": lambda: kind(**value._asdict()) == value,
        "made": lambda: kind._make(list(value)) == value,
        "a tuple": lambda: isinstance(value, tuple) and value == tuple(value),
        "replaced": lambda: value._replace(**{first: ()}) == ((), *value[1:]),
        "replaced by its own kind": lambda: type(value._replace()) is kind,
        "hashed": lambda: hash(value) == hash(tuple(value)),
        "copied": lambda: copy.copy(value) == value == copy.deepcopy(value),
        "pickled": lambda: pickle.loads(pickle.dumps(value)) == value,
        "dumped": lambda: json.loads(json.dumps(value.to_json())) == value.to_json(),
        "read from JSON": lambda: kind.from_json(json.loads(json.dumps(value.to_json()))) == value,
        "packed": lambda: kind.unpacked(json.loads(json.dumps(value.packed()))) == value,
    }
    return {name: holds(test) for name, test in tests.items()}


def main(pickled):
    schema = teilint.compile_odd("ships.odd", offline=True)
    Path("ships.rng").write_bytes(schema.rng())
    file = schema.validate("log/invalid.xml")
    report = teilint.check("log", "other", odd="ships.odd", jobs=1)
    own = Finding("lint", "mine", Severity.WARNING, "In {my} words.", "a.xml")
    own_file = FileReport("a.xml", False, (own,), details={"conformance": {"tei": "4.10.2"}})
    try:
        teilint.compile_odd("log/broken.xml")
    except TeilintError as error:
        failure = error
    if not pickled.exists():
        pickled.write_bytes(pickle.dumps([own, file.findings[0]._replace(message="Stored.")]))
        pickled.with_suffix(".report").write_bytes(pickle.dumps(report))
    stored = pickle.loads(pickled.with_suffix(".report").read_bytes())
    exported = {name: getattr(teilint, name) for name in teilint.__all__}
    results = {"finding": file.findings[0], "file": file, "report": report, "schema use": file.schemas[0]}
    results |= {"own finding": own, "own file": own_file, "own report": Report((own_file,))}
    objects = {**results, "schema": schema, "error": failure, "severity": Severity}
    return {
        "exported": list(exported),
        "signatures": {
            name: parameters(each)
            for name, each in exported.items()
            if inspect.isfunction(each) or hasattr(each, "_fields") or each is TeilintError
        }
        | {f"{name}.{key}": each for name in objects for key, each in members(objects[name]).items()},
        "uses": {f"{name}: {use}": result for name in results for use, result in uses(results[name]).items()},
        "types": plain({**results, "warnings": schema.warnings, "failure": failure.findings}),
        "values": {
            "severities": {each.name: each.value for each in Severity},
            "finding": [len(file.findings[0]), Finding._fields, own, own_file.details],
            "details": [own_file.to_json()["conformance"], own_file.total(Severity.WARNING)],
            "verdicts": [report.exit_status, {each.path: each.valid for each in report.files}],
            "bytes": schema.validate(Path("log/valid.xml").read_bytes(), name="mine.xml")[:3],
            "grammar": teilint.load_schema("ships.rng").validate("log/invalid.xml").total(Severity.ERROR),
            "error": [str(each := TeilintError("Failed.", [own])), each.message, each.findings],
            "unpickled": pickle.loads(pickled.read_bytes()),
            "unpickled report": [type(stored) is Report, stored.skipped, len(stored.to_json()["files"])],
            "unpickled files": [[len(each), each.omitted] for each in stored.files],
        },
    }


if __name__ == "__main__":
    print(json.dumps(main(Path(sys.argv[1]))))
