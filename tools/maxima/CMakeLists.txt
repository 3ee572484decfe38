# A driver wm<RECORD><suffix> for each further argument, which names a record of libcore/maxima/catalog.cpp.
function(record_drivers kind suffix)
  foreach(record ${ARGN})
    shopwire_tool_of_kind(wm${record}${suffix} ${kind} "\"${record}\"")
  endforeach()
endfunction()

set(loadable_records pl pli prpl ca fam pld iva taram cb fim vn lot rel tlot rac co cat sla desp)

set(task "Scales: find and rehearse")
shopwire_tools(wmprobe wmpass maxima-sim)

set(task "Scales: price lists and backups")
shopwire_tools(wmexport wmsync wmbackup wmrestore)

set(task "Scales: load")
record_drivers(record_writer w ${loadable_records})
shopwire_tools(wmlabelw)
shopwire_tool_of_kind(wmlogow logo_writer maxima::top_logo)
shopwire_tool_of_kind(wmformw logo_writer maxima::bottom_logo)

set(task "Scales: collect sales and close the day")
shopwire_tools(wmclose wmreport wmtotik totik)
record_drivers(record_reader r acvn acpl cdi cho cmd merm)
shopwire_tools(wmbloq wmclrgt)

set(task "Scales: read what is loaded")
record_drivers(record_reader r ${loadable_records})
shopwire_tools(wmlabelr)
shopwire_tool_of_kind(wmlogor logo_reader maxima::top_logo)
shopwire_tool_of_kind(wmformr logo_reader maxima::bottom_logo)

set(task "Scales: erase")
shopwire_tools(wmdelplu)
shopwire_tool_of_kind(wmclrcmd list_clearer [["cmd"]])
shopwire_tool_of_kind(wmclrmerm list_clearer [["merm"]])
shopwire_tools(wmlabeler)
