@echo off
if exist ORDENES.ERR exit /b 11
wmplr S 0 1 1 PLR.ASC
if errorlevel 1 exit /b 12
rem Nothing listens at that address, which Windows reports as WSAECONNRESET. It must count as silence.
wmplr S 0 1 9 PLR.ASC --ini dead.ini --timeout 0.1
if not %ERRORLEVEL%==3 exit /b 13
if not exist ORDENES.ERR exit /b 14
rem The failure has left the old file whole, and a success replaces it.
wmplw PLR.ASC
if errorlevel 1 exit /b 15
wmplr S 0 1 2 PLR.ASC
if errorlevel 1 exit /b 16
wmplw MISSING.ASC
if not %ERRORLEVEL%==2 exit /b 17
wmbackup S 0 "my backup" --last-plu 9
wmbackup S 0 "my backup" --last-plu 9
if errorlevel 1 exit /b 18
wmrestore S 0 "my backup"
exit /b %ERRORLEVEL%
