@echo off
rem Removes Fermata's plugins from your plugin folders. Your presets stay.
"%~dp0Install.cmd" --uninstall
