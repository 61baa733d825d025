site_name: nordagri
site_description: Open sector models of Nordic agriculture
# The site works from a folder on disk, and asks for no font or script from elsewhere.
use_directory_urls: false
theme:
  name: material
  font: false
  palette:
    primary: blue grey
  features: [content.code.copy, navigation.footer, navigation.tabs, navigation.top]
hooks: [docs/hooks.py]
extra_css: [site.css]
markdown_extensions:
  - pymdownx.arithmatex:
      generic: true
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start:
      - index.md
      - tutorial.md
      - glossary.md
      - upgrading.md
  - How-to:
      - Ask a question:
          - how-to/levers.md
          - how-to/app.md
          - how-to/excel.md
          - how-to/scenarios.md
      - Read the answer:
          - how-to/effect.md
          - how-to/reports.md
          - how-to/runs.md
      - Ask many:
          - how-to/compare.md
          - how-to/sweeps.md
          - how-to/linked-studies.md
      - Use your own data:
          - how-to/own-tables.md
          - how-to/files.md
          - how-to/statbank.md
  - Studies:
      - Denmark:
          - studies/green-agreement.md
          - studies/coastal-targets.md
          - studies/drought.md
      - Norway:
          - studies/one-billion.md
          - studies/self-sufficiency.md
          - studies/red-meat.md
          - studies/norway-carbon-tax.md
          - studies/tariff-cut.md
  - Models:
      - JORDMOD:
          - models/jordmod.md
          - models/jordmod-2024.md
          - models/jordmod-instruments.md
          - models/jordmod-income.md
          - models/jordmod-outlook.md
          - models/jordmod-payments.md
          - models/jordmod-data.md
      - KRAM:
          - models/kram.md
          - models/kram-projection.md
          - models/kram-levers.md
          - models/kram-welfare.md
          - models/kram-environment.md
          - models/kram-abatement.md
          - models/kram-coast.md
          - models/kram-data.md
          - models/kram-python.md
      - hostkor:
          - models/harvest.md
          - models/harvest-block.md
      - CES:
          - models/ces.md
          - models/ces-data.md
          - models/ces-options.md
  - Evidence:
      - evidence/validation.md
      - evidence/validation-jordmod.md
      - evidence/validation-kram.md
      - evidence/validation-harvest.md
      - evidence/validation-ces.md
      - evidence/performance.md
  - Reference:
      - reference/levers.md
      - reference/scenarios.md
      - reference/results.md
      - reference/commands.md
      - reference/python.md
      - reference/core.md
      - Input tables:
          - reference/tables-jordmod-2024.md
          - reference/tables-jordmod.md
          - reference/tables-kram.md
          - reference/tables-harvest.md
          - reference/tables-ces.md
      - Symbols and constraints:
          - reference/symbols-jordmod.md
          - reference/symbols-kram.md
  - Developers:
      - developers/plugins.md
      - developers/architecture.md
      - developers/solvers.md
      - developers/contributing.md
