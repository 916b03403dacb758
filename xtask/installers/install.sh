#!/bin/sh
# Copies Fermata's plugins from beside this script to your plugin folders, on Linux or macOS.
# With --uninstall it removes them. Your presets stay.
set -eu

here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
system=$(uname)
case $system in
Darwin) clap="$HOME/Library/Audio/Plug-Ins/CLAP" vst3="$HOME/Library/Audio/Plug-Ins/VST3" ;;
*) clap="$HOME/.clap" vst3="$HOME/.vst3" ;;
esac

fail() {
    echo "error: $1" >&2
    exit 1
}

# Runs a function with each bundle's name and folder.
for_both() {
    "$1" "@BUNDLE@.clap" "$clap"
    "$1" "@BUNDLE@.vst3" "$vst3"
}

remove() {
    if [ -e "$2/$1" ] || [ -L "$2/$1" ]; then
        rm -rf "${2:?}/$1"
        echo "Removed $2/$1"
    else
        echo "$2/$1 is not installed"
    fi
}

stage() {
    [ -e "$here/$1" ] || fail "there is no $1 in $here: unpack the whole archive first"
    { mkdir -p "$2/.fermata-$$" && cp -RL "$here/$1" "$2/.fermata-$$/new"; } ||
        fail "could not copy $1 to $2"
    # macOS would refuse to load a download that is not notarised.
    if [ "$system" = Darwin ]; then
        xattr -dr com.apple.quarantine "$2/.fermata-$$/new" 2>/dev/null || true
    fi
}

# By renaming, since a running host would crash if its library changed under it.
swap_in() {
    if [ -e "$2/$1" ] || [ -L "$2/$1" ]; then mv "$2/$1" "$2/.fermata-$$/old"; fi
    mv "$2/.fermata-$$/new" "$2/$1"
    echo "Installed $2/$1"
}

tidy() {
    rm -rf "$2/.fermata-$$"
}

case ${1-} in
--uninstall) for_both remove ;;
'')
    trap 'for_both tidy' EXIT
    # Both are copied before either is replaced, so that a full disk leaves the old pair working.
    for_both stage
    for_both swap_in
    echo "Rescan the plugins in your host, or restart it."
    ;;
*) fail "the only option is --uninstall" ;;
esac
