@echo off
rem A sample job: closes section 0's day into the subfolder "closes". The back office also finds the day's tickets and
rem totals in TOTIK.ASC, ACVNR.ASC and ACPLR.ASC. A close that fails is tried twice more, RETRY_WAIT seconds apart.
rem A second close after further sales replaces the two files of totals; "closes" keeps both.
rem Usage: nightly-close.bat FOLDER
rem FOLDER has the job's files. Its PARGAT.INI counts, or else the one in ProgramData.
rem The tools are beside this file, on the PATH, or in Program Files. To change this file, copy it first: the installer
rem replaces it.
setlocal
rem They are called by their whole path, since cmd.exe would prefer the maker's old tools in the working folder.
set "TOOLS=%~dp0"
if not exist "%TOOLS%shopwire.exe" for %%F in (shopwire.exe) do set "TOOLS=%%~dp$PATH:F"
if not exist "%TOOLS%shopwire.exe" set "TOOLS=%ProgramFiles%\shopwire\"
if not exist "%TOOLS%shopwire.exe" set "TOOLS=%ProgramFiles(x86)%\shopwire\"
if not exist "%TOOLS%shopwire.exe" echo shopwire.exe was not found 1>&2
if not exist "%TOOLS%shopwire.exe" exit /b 4
if "%~1"=="" echo Usage: %~nx0 FOLDER 1>&2
if "%~1"=="" exit /b 4
rem Unlike cd, pushd also takes a folder such as \\server\share.
pushd "%~1"
if errorlevel 1 exit /b 4

if not defined RETRY_WAIT set RETRY_WAIT=120
set TRIES=0
:again
set /a TRIES+=1
"%TOOLS%wmclose.exe" S 0 closes --copy-to .
set STATUS=%ERRORLEVEL%
rem Task Scheduler starts a task again only if it could not be started. Code 4 is a mistake, and 130 is Ctrl-C.
if %STATUS% equ 0 goto done
if %STATUS% equ 4 goto done
if %STATUS% equ 130 goto done
if %TRIES% equ 3 goto done
"%SystemRoot%\system32\ping.exe" -n %RETRY_WAIT% 127.0.0.1 >nul
goto again

:done
popd
exit /b %STATUS%
