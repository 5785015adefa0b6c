#!/bin/sh
# Makes `import gmsh` work for the Python given, or prints the one command that will.
# gmsh's wheel links to OpenGL and X even without a screen, and Linux on ARM has no wheel.
set -eu
python=$1
works() {
    "$python" -P -c 'import gmsh' 2>/dev/null || return 1
    # A system's own gmsh may load and still be too old, which no other package would mend.
    "$python" -P -c 'from notchproof.meshes.meshing.gmsh_session import load_gmsh
try: load_gmsh()
except OSError as error: raise SystemExit(f"{error}.")' || exit 1
}
works && exit 0

if "$python" -m pip show --quiet gmsh 2>/dev/null; then
    packages="libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2"
    packages="$packages libfontconfig1 libxinerama1 libgomp1"
else
    packages=python3-gmsh
    site=$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
    ln -sf /usr/lib/python3/dist-packages/gmsh.py "$site/gmsh.py"
    works && exit 0
fi

install="apt-get update && apt-get install -y --no-install-recommends $packages"
if command -v apt-get >/dev/null; then
    if [ "$(id -u)" = 0 ]; then
        sh -c "$install" || true
    elif sudo -n true 2>/dev/null; then
        sudo -n sh -c "$install" || true
    fi
    works && exit 0
fi
echo "gmsh cannot load its system libraries. Install them (Debian's names), then run make again:" >&2
echo "  sudo sh -c '$install'" >&2
exit 1
