# Source this on Linux to install the programs that some tests need, and to put them on the PATH.
# It uses apt-get, and micromamba for what comes from conda-forge.

has() { command -v "$1" >/dev/null; }

if ! { has zip && has unzip && has python3 && has openssl && has cc && has make && has script && has git && has chromium; }; then
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo apt-get update -qq
  $sudo apt-get install -y -qq zip unzip python3 openssl gcc libc6-dev make bsdutils git chromium
fi

tools="${XDG_CACHE_HOME:-$HOME/.cache}/mcpb-test-tools"
if [ ! -d "$tools/wheels" ]; then
  rm -rf "$tools"
  micromamba create -q -y -p "$tools/programs" -c conda-forge python=3.11 pip uv actionlint
  # A second Python, so that the first has no mcp package for a faulty bundle to fall back on.
  micromamba create -q -y -p "$tools/packages" -c conda-forge python=3.11 'mcp<2' cryptography hatchling editables
  "$tools/packages/bin/python" "$(dirname "${BASH_SOURCE[0]}")/make-wheels.py" "$tools/wheels.new"
  mv "$tools/wheels.new" "$tools/wheels"
fi

# The running Node is 20. These are the other lines that users have.
MCPB_TEST_NODES=
for version in 22 24 26; do
  [ -x "$tools/node$version/bin/node" ] || micromamba create -q -y -p "$tools/node$version" -c conda-forge "nodejs=$version"
  MCPB_TEST_NODES="$MCPB_TEST_NODES${MCPB_TEST_NODES:+:}$tools/node$version/bin/node"
done

export MCPB_TEST_NODES PATH="$PATH:$tools/programs/bin" MCPB_TEST_PYTHON="$tools/programs/bin" MCPB_TEST_WHEELS="$tools/wheels"
