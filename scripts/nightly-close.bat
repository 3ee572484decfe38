@echo off
rem A sample job: collects section 0's tickets and totals, and makes the grand total.
rem Usage: nightly-close.bat FOLDER   (the one that holds PARGAT.INI)
rem The tools are beside this file, or on the PATH.
setlocal
set PATH=%~dp0;%PATH%
cd /d "%~1"
if errorlevel 1 exit /b 4

wmbloq S 0
if errorlevel 1 goto give_up
wmtotik S 0 0 20000 TOTIK.ASC 1
if errorlevel 1 goto give_up
wmacvnr S 0 0 99 ACVNR.ASC
if errorlevel 1 goto give_up
wmacplr S 0 0 9999 ACPLR.ASC
if errorlevel 1 goto give_up
wmclrgt S 0 3
if errorlevel 1 goto give_up
exit /b 0

:give_up
rem Without a grand total the totals stay in the scale, and the shop must still be able to sell tomorrow.
set STATUS=%ERRORLEVEL%
wmclrgt S 0 0
exit /b %STATUS%
