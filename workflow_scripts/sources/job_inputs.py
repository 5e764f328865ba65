"""What the rules that read a data set's own files tell Snakemake of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from workflow_scripts.planning.source_digests import content_digest, movable
from workflow_scripts.sources.dataset import Dataset


@dataclass(frozen=True)
class SourceJobs:
    """Each method is a function of a job's wildcards."""

    datasets: dict[str, Dataset]
    ancient: Callable[[str], Any]  # Snakemake's flag for a file whose date means nothing

    def spec(self, wildcards: Any) -> dict[str, Any]:
        return self.datasets[wildcards.dataset].spec

    def paths(self, wildcards: Any) -> list[str]:
        return [movable(file) for file in self.datasets[wildcards.dataset].files.values()]

    def inputs(self, wildcards: Any) -> list[Any]:
        """Return the inputs of the job that reads a data set.

        Files from outside are judged by `digests`, not by their dates.

        Snakemake would take <name> or {name} in a path for a variable, so it is not told of those.
        """
        if self.datasets[wildcards.dataset].synthetic:
            return self.paths(wildcards)
        return [self.ancient(path) for path in self.paths(wildcards) if not set(path) & set("<{")]

    def digests(self, wildcards: Any) -> list[str | None]:
        if self.datasets[wildcards.dataset].synthetic:
            return []
        return [content_digest(path) for path in self.paths(wildcards)]

    def memory(self, wildcards: Any, attempt: int) -> int:
        """Return a reading job's memory in MB, with room for the Snakemake processes around a
        cluster job.
        """
        return (500 + self.datasets[wildcards.dataset].memory_mb) * 2 ** (attempt - 1)
