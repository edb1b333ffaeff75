#!/bin/sh
# PDF output needs Pango, and is quicker with HarfBuzz's subsetter.
# Install them where no password is needed; otherwise print the command.
# Never fails: every other format builds without them.
python="$1"
"$python" -c 'from weasyprint.text.ffi import harfbuzz_subset; assert harfbuzz_subset' >/dev/null 2>&1 && exit 0

has() { command -v "$1" >/dev/null 2>&1; }
elevate=""
[ "$(id -u)" = 0 ] || elevate="sudo "
if has brew; then install="brew install pango harfbuzz"
elif has apt-get; then install="${elevate}apt-get update && ${elevate}apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
elif has dnf; then install="${elevate}dnf install -y pango harfbuzz"
elif has pacman; then install="${elevate}pacman -S --noconfirm pango harfbuzz"
elif has apk; then install="${elevate}apk add pango harfbuzz-subset"
else
  echo "PDF output needs Pango, and is quicker with harfbuzz-subset: install them with this system's package manager." >&2
  exit 0
fi

if has brew || [ -z "$elevate" ] || sudo -n true 2>/dev/null; then
  echo "Installing Pango and harfbuzz-subset for PDF output: $install" >&2
  sh -c "$install" >&2 && exit 0
fi
echo "PDF output needs Pango, and is quicker with harfbuzz-subset. Install them with: $install" >&2
