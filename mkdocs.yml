site_name: qcirtool
site_description: Prenex, convert and solve quantified Boolean formulas
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions:
  - pymdownx.superfences
  - toc: {permalink: true}
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
not_in_nav: internals/results/*
nav:
  - Contents: index.md
  - tutorial.md
  - Jobs:
      - jobs/preparing.md
      - jobs/solving.md
      - jobs/encoding.md
      - jobs/false.md
      - jobs/slow.md
      - jobs/strategies.md
      - jobs/synthesis.md
      - jobs/many-questions.md
      - jobs/cubes.md
      - jobs/comparing.md
      - jobs/testing.md
  - Reference:
      - reference/commands.md
      - reference/running.md
      - reference/formats.md
      - reference/answers.md
      - reference/solvers.md
      - reference/trails.md
      - reference/certificates.md
      - reference/synthesis.md
      - reference/cubes.md
      - reference/smt.md
      - reference/compare.md
      - reference/generate.md
      - reference/python.md
      - reference/library.md
      - reference/passes.md
      - reference/limits.md
      - reference/glossary.md
  - Internals:
      - internals/architecture.md
      - internals/algorithms.md
      - internals/proofs.md
      - internals/preprocessing.md
      - internals/nested.md
      - internals/auto.md
      - internals/functions.md
      - internals/checkers.md
      - internals/experiment.md
      - internals/benchmarks.md
