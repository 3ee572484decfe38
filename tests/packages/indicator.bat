@echo off
indicator-read --port COM10 --field weight > weight.txt
if errorlevel 1 exit /b 11
set /p WEIGHT=<weight.txt
if not "%WEIGHT%"=="1.250" exit /b 12
if exist ORDENES.ERR exit /b 13
indicator-zero --port COM10
if not %ERRORLEVEL%==6 exit /b 14
indicator-read --port COM99
if not %ERRORLEVEL%==1 exit /b 15
if not exist ORDENES.ERR exit /b 16
exit /b 0
