"""Counters in Prometheus's text format (version 0.0.4). No label comes from a request."""

from collections import defaultdict
from collections.abc import Mapping

_BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30, float("inf"))
_FAMILIES = {
    "requests_total": ("counter", "Requests, by route and status."),
    "request_seconds": ("histogram", "Time from a request to the start of its answer."),
    "documents_total": ("counter", "Documents checked, by verdict."),
    "compilations_total": ("counter", "Schemas that were compiled, not found in a cache."),
    "workers_replaced_total": ("counter", "Workers that were replaced, by cause."),
    "workers": ("gauge", "Workers that are running."),
    "workers_confined": ("gauge", "1 if the system confines the workers, else 0."),
    "requests_in_progress": ("gauge", "Requests that have a worker or wait for one."),
    "resident_bytes": ("gauge", "Memory of the server and its workers."),
}


class Metrics:
    def __init__(self) -> None:
        self._samples: dict[str, dict[str, float]] = {name: defaultdict(int) for name in _FAMILIES}
        self.count("compilations_total", 0)

    def count(self, family: str, amount: float = 1, suffix: str = "", **labels: object) -> None:
        pairs = ",".join(f'{name}="{value}"' for name, value in labels.items())
        self._samples[family][suffix + (f"{{{pairs}}}" if pairs else "")] += amount

    def observe(self, route: str, status: int, seconds: float) -> None:
        self.count("requests_total", route=route, status=status)
        for edge in _BUCKETS:
            bound = f"{edge:g}".replace("inf", "+Inf")
            self.count("request_seconds", seconds <= edge, "_bucket", route=route, le=bound)
        self.count("request_seconds", seconds, "_sum", route=route)
        self.count("request_seconds", 1, "_count", route=route)

    def text(self, gauges: Mapping[str, int]) -> str:
        lines = []
        for name, (kind, meaning) in _FAMILIES.items():
            samples = {"": gauges[name]} if kind == "gauge" else self._samples[name]
            lines += [f"# HELP teilint_{name} {meaning}", f"# TYPE teilint_{name} {kind}"]
            lines += [f"teilint_{name}{labels} {value}" for labels, value in samples.items()]
        return "\n".join([*lines, ""])
