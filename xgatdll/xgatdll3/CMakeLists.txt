# The maker's exports in the order of their ordinals, from 1. After the name comes the count of arguments, and "missing"
# if the function only returns -1.
set(exports
    iniport:1:missing closeport:0:missing cfg:4:missing car:5 caw:5 famr:5 famw:5 pldr:5 pldw:5 acvnr:5 acplr:5 cdir:5
    chor:5 relr:3 relw:3 plr:6 plw:5 cbr:5 cbw:5 totvnxr:5:missing opvnxr:5:missing fimr:5 fimw:5 vnr:5 vnw:5 lotr:5
    lotw:5 prplr:5 prplw:5 mermr:5 clrmerm:3 cmdr:5 clrcmd:3 cfgmr:4 cfgmw:4:missing ivar:5 ivaw:5 clrvnx:2:missing
    tcadr:5:missing tcadw:5:missing tlotr:5 tlotw:5 cor:5 cow:5 bobr:6 bobw:6 bloq:2 clrgt:3 openport:7:missing
    analin:3:missing delplu:5 setdebug:4 epromr:1:missing epromw:1:missing epldr:5:missing epldw:5:missing logor:3
    logow:3 formr:3 formw:3 pass:3 labelw:4 label_er:3 labelr:4 opensocket:4 closesockets:0 versiobal:3:missing
    settimeouts:4 DumpMax:5:missing Displayr:3:missing Displays:6:missing Mensaw:3:missing Printw:3:missing
    Tecles:4:missing Lcdr:3:missing Dump:5:missing getver:1 CRC16:1:missing EstatCD:2:missing ClrDTR:1:missing
    DetectaGat:0:missing setupport:6:missing fplr:6:missing fplw:5:missing totvnr:5:missing opvnr:5:missing plir:5
    pliw:5 operac:5:missing totik:6 AddIPRelTableEntry:4 ConfigNumIngre:2 totikw:4:missing totikt:6 NLinVolcToRead:3
    famfiltw:5:missing lotfiltw:4:missing inimodem:2:missing acvnw:5:missing acplw:5:missing cdiw:5:missing
    chow:5:missing cmdw:5:missing mermw:5:missing taramr:4 taramw:4 famfiltr:5:missing lotfiltr:4:missing
    totvnxw:5:missing opvnxw:5:missing totvnw:5:missing opvnw:5:missing volcador:5:missing volcadow:5:missing)

set(missing "#include \"xgatdll3.h\"\n")
set(ordinal 0)
foreach(export ${exports})
  math(EXPR ordinal "${ordinal} + 1")
  string(REPLACE ":" ";" parts ${export})
  list(GET parts 0 name)
  list(GET parts 1 count)
  xgatdll_symbol(symbol ${name} ${count})
  list(APPEND names ${name})
  string(APPEND definitions "${symbol} @${ordinal}\n")
  if(export MATCHES ":missing$")
    set(parameters void)
    if(count GREATER 0)
      string(REPEAT ", int" ${count} parameters)
      string(SUBSTRING "${parameters}" 2 -1 parameters)
    endif()
    string(APPEND missing "extern \"C\" XGATDLL3_API ${name}(${parameters}) { return -1; }\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT missing.cpp CONTENT "${missing}" @ONLY)

xgatdll_library(xgatdll3 "${names}" "${definitions}" logos_and_labels.cpp calls.cpp commands.cpp records.cpp settings.cpp tickets.cpp
                ${CMAKE_CURRENT_BINARY_DIR}/missing.cpp)
if(WIN32)
  set_target_properties(xgatdll3 PROPERTIES OUTPUT_NAME xGatDll RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/drop-in)
endif()
