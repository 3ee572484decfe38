@echo off
rem A sample job: finishes last night's close if it died, so that section 0 can sell. Then it sets the clock, and brings
rem the prices into line with prices.csv.
rem Usage: morning-load.bat FOLDER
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

rem The shop needs today's prices even if the close cannot be finished, or the clock cannot be set.
"%TOOLS%wmclose.exe" S 0 closes --copy-to . --finish
set CLOSED=%ERRORLEVEL%
"%TOOLS%wmrelw.exe" S 0 --now
set CLOCK=%ERRORLEVEL%
"%TOOLS%wmsync.exe" S 0 prices.csv
set PRICES=%ERRORLEVEL%
popd
rem A crash gives a negative code, which "if errorlevel 1" would take for success.
if %CLOCK% neq 0 exit /b %CLOCK%
if %PRICES% neq 0 exit /b %PRICES%
exit /b %CLOSED%
