# Conda provides Python; pip provides the same builds as constraints.txt.
name: tvp-tvar
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - arviz==0.23.4
      - arviz-stats==0.8.0
      - filelock==4.6.2
      - fonttools==4.69.1
      - h5netcdf==1.9.0
      - h5py==3.16.0
      - jinja2==3.1.6
      - joblib==1.6.0
      - jsonschema==4.26.0
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - netcdf4==1.7.6
      - nibabel==5.5.0
      - nilearn==0.13.1
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pillow==13.0.0
      - platformdirs==4.16.0
      - pyyaml==6.0.5
      - requests==2.34.2
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - snakemake[reports]==9.27.2
      - snakemake-executor-plugin-slurm==2.8.0
      - threadpoolctl==3.8.0
      - tqdm==4.70.2
      - xarray==2026.9.0
