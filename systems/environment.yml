# What Infall needs from conda-forge, in its newest versions. systems/conda.sh adds the rest.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gcc
  - gxx
  - cmake
  - ninja
  - pkg-config
  - mpich
  - hdf5=*=mpi_mpich*
  - fftw
  - sundials
  - eigen
  - libboost-devel
  - cli11
  - fmt
  - tomlplusplus
  - nlohmann_json
  - zlib
  - gnuplot
  - fonts-conda-forge
  # Only for compiling p4est
  - make
  - autoconf
  - automake
  - libtool
  - gfortran
  # Only for ./run test
  - gtest
  - gmock
  - rapidcheck
  - python
  - pybind11
  - h5py
  - pandas
  - matplotlib-base
  - yt
  - mkdocs
