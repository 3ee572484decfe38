; scripts/package.sh compiles this once for each kind of Windows, and defines:
;   ARCH, VERSION, OUTPUT
;   STAGE       the folder with the files of the zip
;   REMOVALS    a file with a Delete or RMDir for each of those
;   PATH_ENTRY  the program that changes the PATH

Target ${ARCH}-unicode
Name "shopwire ${VERSION}"
OutFile "${OUTPUT}"
RequestExecutionLevel admin
InstallDir "$PROGRAMFILES\shopwire"

!include LogicLib.nsh
!include WinMessages.nsh
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\shopwire"
InstallDirRegKey HKLM "${UNINSTALL_KEY}" InstallLocation

Page directory
Page instfiles
UninstPage uninstConfirm
UninstPage instfiles

!macro change_path action folder
  InitPluginsDir
  File "/oname=$PLUGINSDIR\path_entry.exe" "${PATH_ENTRY}"
  nsExec::Exec '"$PLUGINSDIR\path_entry.exe" ${action} "${folder}"'
  Pop $0
  ${If} $0 != 0
    MessageBox MB_ICONEXCLAMATION "The PATH could not be changed. Please ${action} ${folder} by hand." /SD IDOK
    SetErrorLevel 2
  ${EndIf}
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

Section
  ; A tool that is running cannot be replaced. Skipping it would leave two releases mixed.
  AllowSkipFiles off
  SetOutPath "$INSTDIR"
  File /r "${STAGE}/*"
  ; An earlier installation in another folder must not come first in the PATH.
  ReadRegStr $2 HKLM "${UNINSTALL_KEY}" InstallLocation
  ${If} $2 != ""
  ${AndIf} $2 != $INSTDIR
    !insertmacro change_path remove $2
  ${EndIf}
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKLM "${UNINSTALL_KEY}" DisplayName "shopwire"
  WriteRegStr HKLM "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKLM "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKLM "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  !insertmacro change_path add $INSTDIR

  ; This is the folder in which the tools look last for PARGAT.INI.
  ReadEnvStr $1 ProgramData
  ${If} $1 == ""
    StrCpy $1 "C:\ProgramData"
  ${EndIf}
  CreateDirectory "$1\shopwire\shopwire-state"
  ; Scheduled jobs and logged-in users share the state folder. The number is that of the group Users in any language.
  nsExec::Exec '"$SYSDIR\icacls.exe" "$1\shopwire\shopwire-state" /grant *S-1-5-32-545:(OI)(CI)M'
  Pop $0
  ${IfNot} ${FileExists} "$1\shopwire\PARGAT.INI"
  ${AndIfNot} ${FileExists} "$INSTDIR\PARGAT.INI"
    CopyFiles /SILENT "$INSTDIR\config\PARGAT.INI.first" "$1\shopwire\PARGAT.INI"
  ${EndIf}
SectionEnd

; It removes only what was installed, so PARGAT.INI, the state folder and all records stay.
Section Uninstall
  !insertmacro change_path remove $INSTDIR
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKLM "${UNINSTALL_KEY}"
SectionEnd
