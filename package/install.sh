#!/bin/sh
# Installs Earfield for this user. With --uninstall it removes it again, and leaves the settings.
set -eu
cd "$(dirname "$0")"
data=${XDG_DATA_HOME:-$HOME/.local/share}
programs=$HOME/.local/bin

case ${1-} in
  '') installs=true ;;
  --uninstall) installs=false ;;
  *) echo "usage: $0 [--uninstall]" >&2; exit 2 ;;
esac

# Takes a file or a folder to its place. The old one goes first: writing over a library would crash a host that has it loaded.
place() {
  rm -rf "$2"
  if $installs; then
    mkdir -p "$(dirname "$2")"
    cp -R "$1" "$2"
  fi
}

if $installs && ! bin/earfield --version >/dev/null; then
  echo "error: this package does not run on this machine: see system.txt. Nothing was installed." >&2
  exit 1
fi
place Earfield.clap "$HOME/.clap/Earfield.clap"
place Earfield.vst3 "$HOME/.vst3/Earfield.vst3"
place bin/earfield "$programs/earfield"
place bin/earfield-live "$programs/earfield-live"
place manual "$data/doc/earfield"
(cd share && find . -type f) | while read -r file; do
  place "share/$file" "$data/$file"
done

if $installs; then
  # A desktop's search path may lack the folder.
  entry=applications/earfield-live.desktop
  { grep -v '^Exec=' "share/$entry"; printf 'Exec="%s/earfield-live" %%f\n' "$programs"; } >"$data/$entry"
  echo "Installed the plugins in $HOME/.clap and $HOME/.vst3. Have your host scan for them."
  echo "Installed earfield and earfield-live in $programs, and the manual in $data/doc/earfield."
  case :$PATH: in
    *:"$programs":*) ;;
    *) echo "$programs is not in your PATH yet. On most systems it is once you log in again." ;;
  esac
else
  echo "Removed Earfield."
fi
