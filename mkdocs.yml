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
  - How-to:
      - Ask a question:
          - levers.md
          - app.md
          - effect.md
          - excel.md
          - scenarios.md
          - own-tables.md
          - sweeps.md
          - compare.md
          - linked-studies.md
      - Worked studies:
          - study-green-agreement.md
          - study-one-billion.md
          - study-self-sufficiency.md
          - study-red-meat.md
          - study-norway-carbon-tax.md
          - study-tariff-cut.md
          - study-drought.md
      - Build on it:
          - plugins.md
          - contributing.md
  - The models:
      - JORDMOD: [jordmod.md, jordmod-2024.md, jordmod-instruments.md, jordmod-income.md, jordmod-outlook.md, jordmod-payments.md, jordmod-data.md]
      - KRAM: [kram.md, kram-projection.md, kram-levers.md, kram-welfare.md, kram-environment.md, kram-abatement.md, kram-data.md, kram-python.md]
      - hostkor: [harvest.md, harvest-block.md]
      - CES: [ces.md, ces-data.md, ces-options.md]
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
      - files.md
      - statbank.md
      - runs.md
      - reports.md
      - architecture.md
      - solvers.md
  - Evidence:
      - validation.md
      - validation-jordmod.md
      - validation-kram.md
      - validation-harvest.md
      - validation-ces.md
      - performance.md
