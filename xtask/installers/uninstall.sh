#!/bin/sh
# Removes Fermata's plugins from your plugin folders. Your presets stay.
here=$(dirname -- "$0")
if [ -e "$here/Install.command" ]; then
    exec sh "$here/Install.command" --uninstall
fi
exec sh "$here/install.sh" --uninstall
