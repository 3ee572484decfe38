@echo off
formula-download "stock take.txt" --port COM12 --parity mark --erase
if errorlevel 1 exit /b 11
formula-download "stock take.txt" --port com12 --erase --append
if errorlevel 1 exit /b 12
if exist ORDENES.ERR exit /b 13
formula-cmd state --port COM12 --id 9 --timeout 0.1
if not %ERRORLEVEL%==3 exit /b 14
if not exist ORDENES.ERR exit /b 15
exit /b 0
