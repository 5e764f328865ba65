"""Until the report reads `comparison` and `networks()`."""

from workflow_scripts import dataset_results
from workflow_scripts.common.files import read_json


class DatasetResults(dataset_results.DatasetResults):
    selected = property(lambda self: read_json(self.path("selection", "selected.json")))
    models = property(lambda self: self.comparison.models)
    model_name = property(lambda self: self.comparison.model_name)
    grid_warning = property(lambda self: self.comparison.grid_warning)
    selected_fault = property(lambda self: self.comparison.winner["warning"])

    def network(self) -> dict:
        found = self.networks()
        return found.links | {"mean": found.pooled.mean, "sd": found.pooled.sd}
