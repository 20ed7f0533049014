# shellcheck shell=bash
# Shared by the scripts, which source it: finding the project, installing packages and building.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

# Debian's own Python, because that is the one that sees Debian's python3-* packages.
export PYTHON=/usr/bin/python3

# need LIST...: installs whatever is missing of the packages in scripts/packages/LIST.
need() {
    local list package missing=() sudo=()
    if ! command -v apt-get >/dev/null; then
        echo "No apt-get here: going on in the hope that scripts/packages/{$*} are met." >&2
        return
    fi
    for list in "$@"; do
        while read -r package _; do
            [[ -z $package || $package == \#* ]] && continue
            [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
                missing+=("$package")
        done <"scripts/packages/$list"
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || sudo=(sudo)
    echo "Installing ${missing[*]}" >&2
    "${sudo[@]}" apt-get -qq update
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
        install --no-install-recommends "${missing[@]}" >/dev/null
}

# configure FOLDER [CMAKE OPTION...]
configure() {
    local folder=$1
    shift
    # A folder that somebody configured by hand keeps its generator.
    [[ -e $folder/CMakeCache.txt ]] || set -- -G Ninja "$@"
    cmake -S . -B "$folder" "$@" >/dev/null
}

# build FOLDER [CMAKE OPTION...]
build() {
    configure "$@"
    cmake --build "$1" --parallel "$(nproc)"
}

# The options of the build that is tested.
# shellcheck disable=SC2034
TEST_BUILD=(build-test -DCMAKE_BUILD_TYPE=Debug -DBUILD_TESTING=ON -DPOLED_SANITIZE=ON
    -DPOLED_WERROR=ON)

# unpack_promtool FOLDER: Debian has promtool only in the package of the Prometheus server, which
# would start as a service if it were installed.
unpack_promtool() {
    [[ ! -x $1/promtool ]] && ! command -v promtool >/dev/null || return 0
    echo "Unpacking promtool" >&2
    apt-cache show prometheus &>/dev/null || apt-get -qq update || return
    (cd "$1" && apt-get -qq download prometheus &&
        dpkg-deb --fsys-tarfile prometheus_*.deb | tar -x --strip-components=3 ./usr/bin/promtool &&
        rm prometheus_*.deb)
}
