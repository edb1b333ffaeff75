#!/bin/sh
# PDF output needs Pango. Install it where no password is needed; otherwise print the command.
# Never fails: every other format builds without it.
python="$1"
"$python" -c 'import weasyprint' >/dev/null 2>&1 && exit 0

has() { command -v "$1" >/dev/null 2>&1; }
elevate=""
[ "$(id -u)" = 0 ] || elevate="sudo "
if has brew; then install="brew install pango"
elif has apt-get; then install="${elevate}apt-get update && ${elevate}apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
elif has dnf; then install="${elevate}dnf install -y pango"
elif has pacman; then install="${elevate}pacman -S --noconfirm pango"
elif has apk; then install="${elevate}apk add pango"
else
  echo "PDF output needs Pango: install it with this system's package manager." >&2
  exit 0
fi

if has brew || [ -z "$elevate" ] || sudo -n true 2>/dev/null; then
  echo "Installing Pango for PDF output: $install" >&2
  sh -c "$install" >&2 && exit 0
fi
echo "PDF output needs Pango. Install it with: $install" >&2
