@echo off
rem Copies Fermata's plugins from beside this script to your plugin folders.
rem Run as administrator, it installs for all users, in the folders that every host scans,
rem and removes your own older copy.
rem With --uninstall it removes them from both places. Your presets stay.
setlocal DisableDelayedExpansion
set "HERE=%~dp0"
set "MINE=%LOCALAPPDATA%\Programs\Common"
set "ALL=%CommonProgramW6432%"
if not defined ALL set "ALL=%CommonProgramFiles%"
set RESULT=0
if /i "%~1"=="--uninstall" goto uninstall

if not exist "%HERE%@BUNDLE@.clap" goto not_unpacked
if not exist "%HERE%@BUNDLE@.vst3" goto not_unpacked
set "TO=%ALL%"
rmdir /s /q "%ALL%\.fermata" 2>nul
mkdir "%ALL%\.fermata" 2>nul
if not exist "%ALL%\.fermata" set "TO=%MINE%"
set "STAGE=%TO%\.fermata"
rmdir /s /q "%STAGE%" 2>nul
mkdir "%STAGE%\new" 2>nul
mkdir "%STAGE%\old" 2>nul
mkdir "%TO%\CLAP" 2>nul
mkdir "%TO%\VST3" 2>nul

rem Both are copied before either is replaced, so that a full disk leaves the old pair working.
copy /y "%HERE%@BUNDLE@.clap" "%STAGE%\new\@BUNDLE@.clap" >nul
if errorlevel 1 goto not_copied
xcopy "%HERE%@BUNDLE@.vst3" "%STAGE%\new\@BUNDLE@.vst3" /e /i /q /y >nul
if errorlevel 1 goto not_copied

rem The VST3 first: it is a folder, which Windows does not let go of while a host has it open.
call :swap_in VST3 "@BUNDLE@.vst3"
if "%RESULT%"=="0" call :swap_in CLAP "@BUNDLE@.clap"
if not "%RESULT%"=="0" goto tidy
if not "%TO%"=="%MINE%" goto remove_own_copy
echo Rescan the plugins in your host, or restart it.
echo If the host does not find them, right-click Install.cmd and choose "Run as administrator".
if exist "%ALL%\VST3\@BUNDLE@.vst3" echo A copy for all users is installed too. Only that way is it replaced.
goto tidy

rem Hosts look in a user's own folders first, so an older copy there would hide the new one.
:remove_own_copy
set "TO=%MINE%"
call :remove CLAP "@BUNDLE@.clap"
call :remove VST3 "@BUNDLE@.vst3"
if "%RESULT%"=="0" echo Rescan the plugins in your host, or restart it.

:tidy
rmdir /s /q "%STAGE%" 2>nul
goto end

:not_unpacked
echo error: the plugins are not beside this script. Unpack the whole archive first.
set RESULT=1
goto end

:not_copied
echo error: could not copy the plugins to "%TO%".
set RESULT=1
goto tidy

:swap_in
if exist "%TO%\%1\%~2" move "%TO%\%1\%~2" "%STAGE%\old\%~2" >nul 2>nul
if not exist "%TO%\%1\%~2" move "%STAGE%\new\%~2" "%TO%\%1\%~2" >nul 2>nul
if exist "%STAGE%\new\%~2" goto not_replaced
echo Installed "%TO%\%1\%~2"
goto :eof

:not_replaced
if exist "%STAGE%\old\%~2" move "%STAGE%\old\%~2" "%TO%\%1\%~2" >nul 2>nul
echo error: could not replace "%TO%\%1\%~2". If a host has it open, close the host.
set RESULT=1
goto :eof

:uninstall
set FOUND=0
set "TO=%MINE%"
call :remove CLAP "@BUNDLE@.clap"
call :remove VST3 "@BUNDLE@.vst3"
set "TO=%ALL%"
call :remove CLAP "@BUNDLE@.clap"
call :remove VST3 "@BUNDLE@.vst3"
if "%FOUND%"=="0" echo Fermata is not installed.
goto end

:remove
if not exist "%TO%\%1\%~2" goto :eof
set FOUND=1
rmdir /s /q "%TO%\%1\%~2" >nul 2>nul
if exist "%TO%\%1\%~2" del /f /q "%TO%\%1\%~2" >nul 2>nul
if exist "%TO%\%1\%~2" goto not_removed
echo Removed "%TO%\%1\%~2"
goto :eof

:not_removed
echo error: could not remove "%TO%\%1\%~2". Close your host, or run this as administrator.
set RESULT=1
goto :eof

:end
rem A double-clicked window would close before it could be read.
pause
exit /b %RESULT%
