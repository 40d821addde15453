# `mkdocs build` writes the manual to site/, and `mkdocs serve` shows it while you edit.
site_name: Infall
site_description: A verification suite for sink particles in star formation
strict: true
use_directory_urls: false  # so that the site also opens from a folder, with no server

# The hook lays the site out like the repository, so the paths in `nav` start at its root.
hooks: [docs/site_hook.py]
watch: [README.md, problems]

theme:
  name: mkdocs  # Debian 12's readthedocs theme lacks two of its own scripts
  highlightjs: false  # it would be fetched from the network
extra_css: [docs/site.css]

markdown_extensions:
  - toc:
      # Anchors keep their accents, as on GitHub.
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode

nav:
  - Overview: README.md
  - Start:
      - Tutorial: docs/tutorial.md
      - Glossary: docs/glossary.md
      - Installing: docs/install.md
  - Problems:
      - Orbits: problems/orbits/README.md
      - Bonnor-Ebert sphere: problems/bonnor_ebert/README.md
      - Singular isothermal sphere: problems/sis_shu/README.md
      - Accretion: problems/accretion/README.md
      - Boss-Bodenheimer core: problems/boss_bodenheimer/README.md
      - Star cluster: problems/cluster/README.md
      - Magnetised gas: problems/magnetised/README.md
      - Your own cloud: problems/cloud/README.md
      - Single methods: problems/methods/README.md
  - Using:
      - Systems: docs/systems.md
      - Parameters: docs/parameters.md
      - File formats: docs/file-formats.md
      - Parallel and long runs: docs/parallel.md
      - Starting from a file: docs/initial-files.md
      - Grading your own code: docs/grading.md
      - Grading the gas: docs/grading-gas.md
      - A gate in your own CI: docs/your-ci.md
      - Studies: docs/studies.md
      - Python: docs/python.md
      - Reports: docs/reports.md
      - Figures: docs/figures.md
      - Regression runs: docs/regression.md
  - Physics:
      - Equations: docs/equations.md
      - Methods: docs/methods.md
      - Accretion recipes: docs/recipes.md
      - Magnetic fields: docs/magnetic-fields.md
      - SPH: docs/sph.md
      - Reference solutions: docs/references.md
  - Results:
      - Verification: docs/verification.md
      - What the checks catch: docs/faults.md
      - Differences from the paper: docs/differences.md
      - RAMSES and Phantom: docs/other-codes.md
      - Performance: docs/performance.md
  - Developing:
      - A new problem: docs/new-problem.md
      - Extending Infall: docs/extending.md
      - Architecture: docs/architecture.md
      - Maintaining the manual: docs/manual.md
