@echo off
rem A sample job: finishes last night's close if it died, so that section 0 can sell. Then it sets the clock, and brings
rem the prices into line with prices.csv.
rem Usage: morning-load.bat FOLDER
rem FOLDER has the job's files. Its PARGAT.INI counts, or else the one in ProgramData.
rem The tools are beside this file, or on the PATH. To change this file, copy it first: the installer replaces it.
setlocal
set "PATH=%~dp0;%PATH%"
if "%~1"=="" echo Usage: %~nx0 FOLDER 1>&2
if "%~1"=="" exit /b 4
rem Unlike cd, pushd also takes a folder such as \\server\share.
pushd "%~1"
if errorlevel 1 exit /b 4

rem The shop needs today's prices even if the close cannot be finished, or the clock cannot be set.
wmclose S 0 closes --copy-to . --finish
set CLOSED=%ERRORLEVEL%
wmrelw S 0 --now
set CLOCK=%ERRORLEVEL%
wmsync S 0 prices.csv
set PRICES=%ERRORLEVEL%
popd
rem A crash gives a negative code, which "if errorlevel 1" would take for success.
if %CLOCK% neq 0 exit /b %CLOCK%
if %PRICES% neq 0 exit /b %PRICES%
exit /b %CLOSED%
