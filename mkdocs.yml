# The manual: `make docs` builds it into site/, which needs no server and no network.
site_name: tvp-tvar
site_description: Brain networks from fMRI, and whether they change
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /repository/
hooks:
  - docs_site/formulas.py
  - docs_site/reference.py
  - docs_site/repository.py

nav:
  - Overview: index.md
  - Install: install.md
  - From your question to the analysis: questions.md
  - Tutorials:
      - One run: tutorial.md
      - A study: tutorial-study.md
      - Switches and states: tutorial-change.md
      - The paper's model: tutorial-economy.md
  - How to:
      - Read your own data: your-data.md
      - Start from images: images.md
      - Denoise and censor: denoising.md
      - Analyse a run: hybrid.md
      - Test across subjects: groups.md
      - Find when the network changes: change.md
      - Paths, responses and spillovers: dynamics.md
      - Change settings: configuration.md
      - Run on a cluster: cluster.md
  - What a finding means: meaning.md
  - Methods and evidence:
      - The same-scan network: same-scan.md
      - The lagged network: lagged.md
      - The tests across subjects: group-evidence.md
      - The paper's model: model.md
      - Checks of the paper's method: checks.md
      - What reproduces: reproduction.md
      - Speed and memory: performance.md
  - Reference:
      - Command line: commands.md
      - Settings: settings.md
      - Targets and outputs: outputs.md
      - Python API: api.md
      - Architecture: architecture.md

theme:
  name: material
  font: false
  icon: {logo: material/brain}
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_javascript: [assets/search-dashes.js]
extra_css: [assets/manual.css]
extra:
  generator: false
  # Without a polyfill of this name, the offline plugin would fetch one from the network.
  polyfills: [assets/iframe-worker.js]

plugins:
  - offline
  - search:
      separator: '[\s\-,:=\[\]()`/]+'
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            # The keys of `**settings` are described beside the named arguments.
            docstring_options: {warn_unknown_params: false}
            filters: ["!^_", "!^(findings|upgraded|kind|format_version)$"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_root_members_full_path: false
            show_source: false

markdown_extensions:
  - tables
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
