# conda env create -f environment.yml
# Untried with conda. It installs the same lock file as `make env`.
name: grslib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -r requirements.lock
      - -e .
