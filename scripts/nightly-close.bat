@echo off
rem A sample job: closes section 0's day into the subfolder "closes". The back office also finds the day's tickets and
rem totals in TOTIK.ASC, ACVNR.ASC and ACPLR.ASC. After a failure, run it again.
rem A second close after further sales replaces the two files of totals; "closes" keeps both.
rem Usage: nightly-close.bat FOLDER
rem FOLDER has the job's files. Its PARGAT.INI counts, or else the one in ProgramData.
rem The tools are beside this file, or on the PATH. To change this file, copy it first: the installer replaces it.
setlocal
set "PATH=%~dp0;%PATH%"
if "%~1"=="" echo Usage: %~nx0 FOLDER 1>&2
if "%~1"=="" exit /b 4
rem Unlike cd, pushd also takes a folder such as \\server\share.
pushd "%~1"
if errorlevel 1 exit /b 4

wmclose S 0 closes --copy-to .
set STATUS=%ERRORLEVEL%
popd
exit /b %STATUS%
