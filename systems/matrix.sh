#!/usr/bin/env bash
# Repeats the table in docs/systems.md. See usage() below.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=run
source ./run

usage() {
  cat <<'END'
Usage: systems/matrix.sh [ROW]...

Builds and tests Infall on other systems, all of them made on this Debian machine, as root, below
build-systems/ or $INFALL_SYSTEMS. By default it runs every row, which takes some hours.

  debian-13    ./run and ./run test in a bare Debian 13
  conda-gcc    ./run test with conda-forge's newest GCC, MPICH and libraries
  conda-clang  the same with its Clang
  newest       only the code that touches those libraries, and yt and gnuplot
  aarch64      the solver, cross-compiled, and its kernels' unit tests under qemu
  clusters     the manual's script under Slurm, and a run across two hosts
END
}

work=${INFALL_SYSTEMS:-$root/build-systems}
environment=$work/conda

# copy_source FOLDER keeps the times of the files, so that a second build has little to do.
copy_source() {
  mkdir -p "$1"
  git ls-files -z --cached --others --exclude-standard |
    tar --create --null --files-from=- --ignore-failed-read | tar --extract --directory="$1"
}

# in_system FOLDER NAMESPACE COMMAND
in_system() {
  # shellcheck disable=SC2016 # The inner shell expands these.
  unshare --mount "$2" sh -ec '
    mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" && mount --rbind /sys "$0/sys"
    [ "$1" != --net ] || ip link set lo up
    chroot "$0" env -i PATH=/usr/sbin:/usr/bin HOME=/root bash -c "cd /root/infall && $2"' "$@"
}

row_debian-13() {
  local system=$work/debian-13
  install_packages debootstrap iproute2
  [[ -x $system/usr/bin/apt-get && ! -d $system/debootstrap ]] ||
    debootstrap --variant=minbase trixie "$system"
  apt-config dump Acquire >"$system/etc/apt/apt.conf.d/of-the-host" # such as a proxy
  cp /etc/hosts "$system/etc/"
  copy_source "$system/root/infall"
  # shellcheck disable=SC2016 # The inner shell expands these.
  in_system "$system" --mount './run build && source ./run &&
    install_packages "${test_packages[@]}" "${packaging_packages[@]}"'
  in_system "$system" --net './run && ./run test' # so that MPI has only the loopback interface
}

# in_conda COMMAND... does all that activating the environment would do for Infall.
in_conda() { CONDA_PREFIX=$environment PATH=$environment/bin:$PATH "$@"; }

# test_in_conda NAME C_COMPILER CXX_COMPILER
test_in_conda() {
  copy_source "$work/$1"
  install_packages iproute2
  # shellcheck disable=SC2016 # The inner shell expands it. MPI has only the loopback interface there.
  CC=$2 CXX=$3 in_conda unshare --net sh -ec 'ip link set lo up && "$0" test' "$work/$1/run"
}

row_conda-gcc() {
  systems/conda.sh "$environment"
  test_in_conda conda-gcc gcc g++
}

row_conda-clang() {
  systems/conda.sh "$environment" clangxx llvm-openmp
  test_in_conda conda-clang clang clang++
}

row_newest() {
  local folder=$work/newest users
  systems/conda.sh "$environment"
  in_conda cmake -S "$root" -B "$folder" -G Ninja --log-level=WARNING \
    -DCMAKE_PREFIX_PATH="$environment" -DINFALL_PYTHON="$environment/bin/python3" \
    -DCMAKE_CXX_FLAGS_RELEASE=-O1
  # Of the other folders, only what includes a library is compiled. Ninja reads ^ as "its object".
  mapfile -t users < <(git grep -lE '^#include <(CLI/|boost/|mpi\.h|p8est|pybind11/)' -- \
    {solver,suite,problems,tool,python}/'*.cpp' | sed "s|.*|$root/&^|")
  in_conda ninja -C "$folder" -j "$(build_jobs)" "${users[@]}" \
    test_common test_storage test_storage_collective test_reference test_verify
  in_conda ctest --test-dir "$folder" --parallel "$cores" --output-on-failure --no-tests=error \
    --label-regex '^unit$' --tests-regex '^(common|storage|reference|verify)\.'
  # The snapshots come from the usual build.
  [[ -x build/bin/infall-sis-shu ]] || ./run build
  INFALL_BIN=$root/build/bin INFALL_MPIEXEC=$(command -v mpiexec) \
    PYTHONPATH=ctest_scripts/whole_programs "$environment/bin/python3" -B -m unittest test_files.Yt
}

row_aarch64() {
  local system=$work/aarch64-system package
  install_packages debootstrap g++-aarch64-linux-gnu qemu-user
  if [[ ! -f $system/unpacked ]]; then
    debootstrap --arch=arm64 --variant=minbase --download-only --include="$(printf '%s,' \
      libopenmpi-dev libhdf5-openmpi-dev libp4est-dev libfftw3-dev libboost-dev libfmt-dev \
      libtomlplusplus-dev libgmock-dev librapidcheck-dev)libgomp1" \
      "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" "$system"
    for package in "$system"/var/cache/apt/archives/*.deb; do
      dpkg-deb --extract "$package" "$system"
    done
    touch "$system/unpacked"
  fi
  cmake -S systems/aarch64 -B "$work/aarch64" -G Ninja --log-level=WARNING -DSYSTEM="$system"
  cmake --build "$work/aarch64" --parallel "$(build_jobs)"
  ctest --test-dir "$work/aarch64" --verbose
}

row_clusters() {
  install_packages slurmctld slurmd slurm-client munge iproute2 python3-h5py
  [[ -x build/bin/infall-cluster ]] || ./run build
  # shellcheck disable=SC2016 # The inner shell expands it.
  INFALL_BIN=$root/build/bin PYTHONPATH=systems:ctest_scripts/whole_programs \
    unshare --net --uts --pid --fork --mount-proc sh -ec '
      mount -t tmpfs tmpfs /run && hostname localhost && ip link set lo up
      ip address add 127.0.0.2/8 dev lo # With 127.0.0.1 alone, Slurm finds no address to listen on.
      /usr/bin/python3 -B -m unittest --verbose "$0"' test_clusters
}

rows=("$@")
(($# > 0)) || rows=(debian-13 conda-gcc conda-clang newest aarch64 clusters)
for row in "${rows[@]}"; do
  if ! declare -F "row_$row" >/dev/null; then
    usage
    [[ $row == -h || $row == --help ]] && exit || exit 2
  fi
done
if (($# == 1)); then
  mkdir -p "$work"
  "row_$1"
  exit
fi
# Each in a process of its own, which stops at its first error while the others go on.
failed=()
for row in "${rows[@]}"; do
  printf '\n== %s\n' "$row"
  systems/matrix.sh "$row" || failed+=("$row")
done
printf '\n%d of %d rows passed. %s\n' $((${#rows[@]} - ${#failed[@]})) ${#rows[@]} "${failed[*]:+Failed: ${failed[*]}}"
((${#failed[@]} == 0))
