@echo off
rem Installs Earfield for this user. With /all it does so for all users, which needs an administrator.
rem With /uninstall it removes it again, and leaves the settings.
setlocal
set "here=%~dp0"
set "plugins=%LOCALAPPDATA%\Programs\Common"
set "programs=%LOCALAPPDATA%\Programs\Earfield"
set "removes="

:options
if "%~1"=="" goto remove
set "known="
if /i "%~1"=="/all" set "plugins=%COMMONPROGRAMFILES%"
if /i "%~1"=="/all" set "programs=%PROGRAMFILES%\Earfield"
if /i "%~1"=="/all" set "known=1"
if /i "%~1"=="/uninstall" set "removes=1"
if /i "%~1"=="/uninstall" set "known=1"
if not defined known goto usage
shift
goto options

:remove
if not defined removes goto install
if exist "%plugins%\CLAP\Earfield.clap" del "%plugins%\CLAP\Earfield.clap"
if exist "%plugins%\VST3\Earfield.vst3" rmdir /s /q "%plugins%\VST3\Earfield.vst3"
if exist "%programs%" rmdir /s /q "%programs%"
if exist "%plugins%\CLAP\Earfield.clap" goto failed
if exist "%plugins%\VST3\Earfield.vst3" goto failed
if exist "%programs%" goto failed
echo Removed Earfield.
exit /b 0

:install
if not exist "%plugins%\CLAP" mkdir "%plugins%\CLAP"
copy /y "%here%Earfield.clap" "%plugins%\CLAP\Earfield.clap" >nul
if errorlevel 1 goto failed
xcopy /e /i /q /y "%here%Earfield.vst3" "%plugins%\VST3\Earfield.vst3" >nul
if errorlevel 1 goto failed
xcopy /e /i /q /y "%here%bin" "%programs%" >nul
if errorlevel 1 goto failed
xcopy /e /i /q /y "%here%manual" "%programs%\manual" >nul
if errorlevel 1 goto failed
echo Installed the plugins in "%plugins%\CLAP" and "%plugins%\VST3". Have your host scan for them.
echo Installed earfield.exe, earfield-live.exe and the manual in "%programs%".
rem After a double click, the window would close before it could be read.
timeout /t 15 2>nul
exit /b 0

:failed
echo error: that did not work. Unpack the whole archive first, and close any host that has Earfield loaded. 1>&2
timeout /t 60 2>nul
exit /b 1

:usage
echo usage: install.cmd [/all] [/uninstall] 1>&2
exit /b 2
