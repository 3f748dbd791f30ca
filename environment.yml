# conda env create -f environment.yml
# It installs the same lock file as `make env`. The tests pass on Python 3.11 and 3.15.
name: grslib
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.16
  - pip
  - pip:
      - -r requirements.lock
      - -e .
