#!/usr/bin/env bash
# Makes a conda environment in which ./run needs no root. See usage() below.
set -euo pipefail

usage() {
  cat <<'END'
Usage: systems/conda.sh FOLDER [PACKAGE]...

Makes the environment FOLDER with micromamba, mamba or conda, and adds the two libraries that
conda-forge lacks. It takes their sources from the system's apt archive, without root, or else
from their authors. To give them yourself, set these to files:

  P4EST_TARBALL    a release of p4est, 2.2 or later
  GNUPLOT_IOSTREAM the header gnuplot-iostream.h
END
}

p4est_release=https://p4est.github.io/release/p4est-2.8.7.tar.gz
header_release=https://raw.githubusercontent.com/dstahlke/gnuplot-iostream/master/gnuplot-iostream.h

# apt_in FOLDER ARGUMENT... runs apt-get with lists and a cache of its own.
apt_in() {
  local state=$1/apt
  apt-get -qq -o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts=/nonexistent \
    -o Dir::State::Lists="$state/lists" -o Dir::Cache="$state" "${@:2}"
}

# Fills the present folder with p4est*.tar.* and gnuplot-iostream.h.
download_with_apt() {
  command -v apt-get >/dev/null || return
  mkdir -p apt/lists/partial
  # shellcheck disable=SC2016 # These are apt's variables.
  apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' |
    grep -E '/(debian|ubuntu)/ [a-z]+ (main|universe)$' | sort -u |
    sed 's/.*/deb &\ndeb-src &/' >apt/sources.list &&
    apt_in "$PWD" update && apt_in "$PWD" source --download-only p4est &&
    apt_in "$PWD" download libgnuplot-iostream-dev &&
    dpkg-deb --extract libgnuplot-iostream-dev_*.deb header &&
    cp header/usr/include/gnuplot-iostream.h . && mv p4est_*.orig.tar.*z p4est.tar
}

get_sources() {
  [[ -n ${P4EST_TARBALL-} && -n ${GNUPLOT_IOSTREAM-} ]] || download_with_apt || true
  [[ -z ${P4EST_TARBALL-} ]] || cp "$P4EST_TARBALL" p4est.tar
  [[ -z ${GNUPLOT_IOSTREAM-} ]] || cp "$GNUPLOT_IOSTREAM" gnuplot-iostream.h
  if [[ -f p4est.tar ]] || curl -fsSL -o p4est.tar "$p4est_release" &&
    { [[ -f gnuplot-iostream.h ]] || curl -fsSL -O "$header_release"; }; then
    return
  fi
  echo "error: could not download p4est and gnuplot-iostream; see --help for giving them" >&2
  exit 3
}

# add_libraries PREFIX
add_libraries() {
  get_sources
  cp gnuplot-iostream.h "$1/include/"
  mkdir p4est
  tar -xf p4est.tar -C p4est --strip-components=1
  echo "Compiling p4est."
  # Its older releases are not valid C23, which is GCC's default.
  if ! (cd p4est && export PATH=$1/bin:$PATH && { [[ -f configure ]] || ./bootstrap; } &&
    ./configure --prefix="$1" --enable-mpi --without-blas --without-lapack --disable-static \
      CC=mpicc CXX=mpicxx CFLAGS="-O2 -std=gnu11 -Wno-error=implicit-function-declaration" \
      CPPFLAGS="-I$1/include" LDFLAGS="-L$1/lib -Wl,-rpath,$1/lib" &&
    make -j "$(getconf _NPROCESSORS_ONLN)" install) >p4est.log 2>&1; then
    tail -n 30 p4est.log >&2
    echo "error: could not compile p4est" >&2
    exit 3
  fi
}

main() {
  if [[ ${1--h} == -* ]]; then
    usage
    [[ ${1-} == -h || ${1-} == --help ]] || exit 2
    return
  fi
  local here prefix tool variable
  here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
  prefix=$1
  [[ $prefix == /* ]] || prefix=$PWD/$prefix
  shift
  for variable in P4EST_TARBALL GNUPLOT_IOSTREAM; do
    [[ ${!variable:-/} == /* ]] || printf -v "$variable" %s "$PWD/${!variable}"
  done
  if ! tool=$(command -v micromamba || command -v mamba || command -v conda); then
    echo "error: this needs micromamba, mamba or conda, each of which installs without root" >&2
    exit 3
  fi
  [[ -d $prefix/conda-meta ]] || "$tool" env create -q -y -p "$prefix" -f "$here/environment.yml"
  (($# == 0)) || "$tool" install -q -y -p "$prefix" -c conda-forge "$@"
  if [[ ! -f $prefix/.infall-ready ]]; then
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$work"
    add_libraries "$prefix"
    touch "$prefix/.infall-ready"
  fi
  echo "Now run: $(basename "$tool") activate $prefix && ./run"
}

main "$@"
