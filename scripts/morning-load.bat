@echo off
rem A sample job: sets the clock of section 0, and brings its prices into line with prices.csv.
rem Usage: morning-load.bat FOLDER   (the one that holds PARGAT.INI and prices.csv)
rem The tools are beside this file, or on the PATH.
setlocal
set PATH=%~dp0;%PATH%
cd /d "%~1"
if errorlevel 1 exit /b 4

wmrelw S 0 --now
if errorlevel 1 exit /b %ERRORLEVEL%
wmsync S 0 prices.csv
exit /b %ERRORLEVEL%
