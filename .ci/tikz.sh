#!/usr/bin/env bash
# Compiles the TikZ form of every picture of the paper's examples with pdfLaTeX,
# and runs the test of awkward text that skips where TeX is missing.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v pdflatex >/dev/null || ! kpsewhich tikz.sty >/dev/null; then
	sudo=()
	((EUID == 0)) || sudo=(sudo)
	"${sudo[@]}" apt-get update -qq
	"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get install -y -qq --no-install-recommends texlive-latex-base texlive-pictures
fi

go test ./counterexamples -run '^TestTikZ$' -count=1 -v | grep -e '--- PASS' ||
	{ echo "TestTikZ failed or was skipped" >&2; exit 1; }

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go run ./cmd/linrefine examples --out "$work" --format tikz >/dev/null
cd "$work"
pictures=(*.tex)
{
	printf '%s\n' '\documentclass{article}\usepackage{tikz,amssymb}\begin{document}'
	printf '\\noindent\\resizebox{\\linewidth}{!}{\\input{%s}}\\newpage\n' "${pictures[@]}"
	printf '%s\n' '\end{document}'
} >all.ltx
pdflatex -halt-on-error -interaction=batchmode all.ltx >/dev/null || { tail -n 30 all.log >&2; exit 1; }
if grep 'Missing character' all.log >&2; then exit 1; fi
echo "tikz: ${#pictures[@]} pictures compiled"
