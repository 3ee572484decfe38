@echo off
dct-poll clockings.csv --once --answer-program "wmplr --version"
if errorlevel 1 exit /b 11
dct-cmd set-clock
if errorlevel 1 exit /b 12
if exist ORDENES.ERR exit /b 13
dct-cmd delete 2 NOBODY
if not %ERRORLEVEL%==6 exit /b 14
if not exist ORDENES.ERR exit /b 15
exit /b 0
