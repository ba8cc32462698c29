site_name: district-model
site_description: Design the energy supply of a district, from a workbook to a report workbook
use_directory_urls: false # so that site/index.html also opens from the disk
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: material
  font: false # no fonts from other hosts
  features:
    - content.code.copy
    - navigation.footer
    - navigation.indexes
extra_css:
  - style.css

markdown_extensions:
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Contents: README.md
  - Start:
      - start/install.md
      - start/app.md
      - start/tutorial.md
      - start/concepts.md
      - start/examples.md
      - start/glossary.md
      - Anleitung auf Deutsch: de/tutorial.md
  - How to:
      - how-to/network.md
      - how-to/own-series.md
      - how-to/heat-pump.md
      - how-to/chp-and-funding.md
      - how-to/scenarios.md
      - how-to/sensitivity.md
      - how-to/no-design.md
  - Components: # docs/generate.py lists the kinds
      - components/README.md
      - Bus: components/bus.md
      - Source: components/source.md
      - Demand: components/demand.md
      - Export: components/export.md
      - Converter: components/converter.md
      - Storage: components/storage.md
      - Fixed cost: components/fixed_cost.md
      - Price part: components/price_part.md
      - Measure: components/measure.md
      - Aquifer: components/aquifer.md
      - Feeder: components/feeder.md
  - Methods:
      - methods/catalogue.md
      - methods/plants.md
      - methods/networks.md
      - methods/costs.md
      - methods/bills.md
      - methods/periods.md
      - methods/financing.md
      - methods/households.md
      - methods/limits.md
      - methods/funding.md
      - methods/profiles.md
      - methods/sizing.md
      - methods/grid-connection.md
      - methods/analyses.md
      - methods/rule-based-operation.md
      - methods/energy-hubs.md
      - methods/houses.md
      - methods/model.md
      - Constraints: methods/constraints.md
  - Results:
      - results/report.md
      - results/figures.md
  - Reference:
      - reference/workbook.md
      - Settings: reference/settings.md
      - Columns of the other sheets: reference/columns.md
      - reference/german-names.md
      - reference/series-files.md
      - reference/api.md
  - Validation:
      - validation/kersten.md
      - validation/meppel.md
      - validation/werf.md
      - validation/fleets.md
      - validation/weather.md
      - validation/benchmarks.md
  - Developing:
      - developing/architecture.md
      - developing/add-a-component.md
      - developing/add-a-column.md
      - developing/add-a-limit.md
      - developing/add-a-funding-scheme.md
      - developing/catalogue.md
      - developing/solver.md
      - developing/messages.md
      - developing/manual.md
