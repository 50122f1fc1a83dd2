# For conda users: conda env create -f environment.yml, then pip install --no-deps . in it.
name: porescope
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - pip:
      - cattrs>=24
      - dask[distributed]>=2025.1
      - filelock>=3.13
      - jinja2>=3.1
      - lasio>=0.31
      - lazy-loader>=0.4
      - numba>=0.61
      - numpy>=2
      - openpyxl>=3.1
      - pandas>=2.2
      - plotly>=6
      - pyarrow>=17
      - pydantic>=2.9
      - pyyaml>=6
      - rich>=13
      - scikit-learn>=1.5
      - scipy>=1.14
      - segyio>=1.9.13
      - snakemake[reports]>=9.20,<10
      - threadpoolctl>=3.5
      - typer>=0.15
      - xarray>=2025.1.1
      - xxhash>=3.4
      - zarr>=3.1,<4
