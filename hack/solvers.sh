#!/usr/bin/env bash
# Prints a folder that holds the ILP solvers highs and cbc, and fetches them into
# .tools if need be. Without micromamba it may hold only one of them.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
links=$root/.tools/solvers
conda=$root/.tools/milp
debian=$root/.tools/milp-debian

installed() { type -aP "$1" | grep -vxF -e "$links/$1" | head -n 1; }

from_conda() {
	command -v micromamba >/dev/null || return
	echo "Fetching HiGHS and Cbc from conda-forge into .tools" >&2
	rm -rf "$conda"
	micromamba create --yes --quiet --prefix "$conda" --override-channels --channel conda-forge highs coin-or-cbc >&2 || return
	ln -sf "$conda/bin/highs" "$conda/bin/cbc" "$links"
}

# Unpacking the packages, in place of installing them, needs no root.
from_debian() (
	command -v apt-get >/dev/null || return
	echo "Fetching the ILP solvers from Debian's packages into .tools" >&2
	rm -rf "$debian" && mkdir -p "$debian/lists/partial" && cd "$debian" || return
	apt=(apt-get --quiet=2 -o "Dir::State::Lists=$debian/lists" -o "Dir::Cache=$debian" -o "APT::Sandbox::User=$(id -un)")
	"${apt[@]}" update >&2 || return
	# Older releases have no HiGHS.
	for package in coinor-cbc highs; do
		"${apt[@]}" install --simulate --no-install-recommends $package 2>/dev/null | awk '/^Inst / { print $2 }' | xargs -r "${apt[@]}" download >&2
	done
	for package in *.deb; do dpkg-deb --extract "$package" . && rm "$package" || return; done
	rm -rf lists
	libraries=$(find "$debian" -name '*.so*' -printf '%h\n' | sort -u | paste -sd :)
	for solver in highs cbc; do
		if [[ -x usr/bin/$solver && ! -x $links/$solver ]]; then
			printf '#!/usr/bin/env bash\nLD_LIBRARY_PATH=%q exec %q "$@"\n' "$libraries" "$debian/usr/bin/$solver" >"$links/$solver"
			chmod +x "$links/$solver"
		fi
	done
)

mkdir -p "$links"
# Several test packages may ask at once.
if command -v flock >/dev/null; then
	exec 9>"$links.lock"
	flock 9
fi
for solver in highs cbc; do
	if [[ ! -x $links/$solver ]]; then
		rm -f "$links/$solver"
		if path=$(installed $solver); then ln -s "$path" "$links/$solver"; fi
	fi
done
if [[ ! -x $links/highs || ! -x $links/cbc ]] && ! from_conda && [[ ! -x $links/cbc ]]; then
	from_debian || true
fi
if [[ ! -x $links/highs && ! -x $links/cbc ]]; then
	echo "Could not fetch an ILP solver: install micromamba, or put highs or cbc on PATH" >&2
	exit 1
fi
echo "$links"
