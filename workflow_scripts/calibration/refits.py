from workflow_scripts.checks.refit_files import effort  # noqa: F401  (until the report imports it there)
