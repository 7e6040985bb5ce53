# Sourced by the other scripts: makes sure of the system libraries and of .venv.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
python=${PYTHON:-python3}

# What Qt needs on Debian and its relatives, beyond its own wheel.
read -ra qt_packages <<<"$(tr '\n' ' ' <"$root/resources/debian-packages.txt")"

# Installs those of some Debian packages that are missing. Without root, prints the command.
need_packages() {
    command -v dpkg-query >/dev/null || return 0
    local installed package missing=()
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n')
    for package in "$@"; do
        # Debian 13 added "t64" to some names.
        grep -qxE "installed $package(t64)?" <<<"$installed" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID == 0)); then
        echo "Installing ${missing[*]}" >&2
        apt-get update -qq >&2
        DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
    else
        echo "Some system packages are missing. To install them, run:" >&2
        echo "  sudo apt-get install ${missing[*]}" >&2
        return 1
    fi
}

need_python() {
    if ! "$python" -c 'import ensurepip' 2>/dev/null; then
        need_packages python3 python3-venv || exit 1
    fi
    if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
        echo "sacgui needs Python 3.11 or later. Set PYTHON to one." >&2
        exit 1
    fi
}

# uv installs several times faster than pip. It does not read pip's settings, so it is left out
# where those name an index. Everything works without it.
uv=$venv/uv/bin/uv
need_uv() {
    [[ -x $uv ]] && return 0
    local settings
    settings=$("$python" -m pip config list 2>/dev/null) || return 0
    grep -qE '\.(index-url|no-index|proxy)=' <<<"$settings" ||
        "$python" -m pip install -qq --disable-pip-version-check --target "$venv/uv" uv || true
}

# `install_in FOLDER PIP-ARGUMENTS` makes a virtual environment if there is none, and installs there.
install_in() {
    if [[ -x $uv ]]; then
        "$python" -m venv --without-pip "$1"
        "$uv" pip install --quiet --python "$1" "${@:2}" && return 0
    fi
    "$python" -m venv "$1"
    "$1/bin/python" -m pip install --quiet --disable-pip-version-check "${@:2}"
}

# Installs the project in .venv, with the given extras, unless pyproject.toml is as it was then.
need_environment() {
    local stamp=$venv/installed$1
    [[ -f $stamp && $(<"$stamp") == "$root$(<"$root/pyproject.toml")" ]] && return 0
    need_python
    need_packages "${qt_packages[@]}" || echo "Only the window needs them." >&2
    echo "Installing sacgui in $venv" >&2
    install_in "$venv" --editable "$root$1" >&2
    # So that later starts are quick even where Python is told not to cache bytecode.
    "$venv/bin/python" -m compileall -q "$root/sacgui" >&2
    echo "$root$(<"$root/pyproject.toml")" >"$stamp"
}

need_test_environment() {
    need_packages "${qt_packages[@]}"
    need_packages poppler-utils || echo "Without it, the tests that read PDF files are skipped." >&2
    need_packages minizinc flatzinc || echo "Without them, the tests that run MiniZinc are skipped." >&2
    [[ -f "$venv/installed[dev]" ]] || { need_python; need_uv; }
    need_environment "[dev]"
    # Tests start many processes. They import the same modules, and need no threads for matrices.
    unset PYTHONDONTWRITEBYTECODE
    export OPENBLAS_NUM_THREADS=1
}
