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
!include WordFunc.nsh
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

; The sample task $R0 gets the real folder, which may be Program Files (x86). UTF-16 has room for any name.
Function name_folder_in_task
  ${WordReplace} $INSTDIR "&" "&amp;" "+" $R4
  FileOpen $R1 "$INSTDIR\config\$R0.xml" r
  FileOpen $R2 "$INSTDIR\config\$R0.new" w
  FileWriteWord $R2 0xFEFF
  ${Do}
    FileRead $R1 $R3
    ${IfThen} $R3 == "" ${|} ${ExitDo} ${|}
    ${WordReplace} $R3 "%ProgramFiles%\shopwire" $R4 "+" $R3
    FileWriteUTF16LE $R2 $R3
  ${Loop}
  FileClose $R1
  FileClose $R2
  Delete "$INSTDIR\config\$R0.xml"
  Rename "$INSTDIR\config\$R0.new" "$INSTDIR\config\$R0.xml"
FunctionEnd

!macro install_task name
  StrCpy $R0 ${name}
  Call name_folder_in_task
!macroend

!macro run command
  nsExec::Exec '${command}'
  Pop $0
!macroend

Section
  ; A tool that is running cannot be replaced. Skipping it would leave two releases mixed.
  AllowSkipFiles off
  SetOutPath "$INSTDIR"
  File /r "${STAGE}/*"
  !insertmacro install_task morning-load
  !insertmacro install_task nightly-close
  !insertmacro install_task dct-poll
  !insertmacro install_task formula-poll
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
  ; A folder that exists keeps the rights that it was given. Windows XP has no icacls, and keeps its usual ones.
  ${IfNot} ${FileExists} "$1\shopwire\shopwire-state\*.*"
    CreateDirectory "$1\shopwire\shopwire-state"
    ; The numbers stand for Administrators, SYSTEM and Users in any language.
    !insertmacro run '"$SYSDIR\icacls.exe" "$1\shopwire" /inheritance:r /grant *S-1-5-32-544:(OI)(CI)F *S-1-5-18:(OI)(CI)F *S-1-5-32-545:(OI)(CI)RX'
    ReadEnvStr $3 USERNAME
    !insertmacro run '"$SYSDIR\icacls.exe" "$1\shopwire" /grant "$3:(OI)(CI)M"'
    ; Anyone else who runs jobs joins this group.
    !insertmacro run '"$SYSDIR\net.exe" localgroup shopwire /add'
    !insertmacro run '"$SYSDIR\icacls.exe" "$1\shopwire\shopwire-state" /grant shopwire:(OI)(CI)M'
  ${EndIf}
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
