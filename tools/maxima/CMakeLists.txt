set(task "Scales: find and rehearse")
shopwire_tool(wmprobe "wmprobe()")
shopwire_tool(wmpass "wmpass()")
shopwire_tool(maxima-sim "maxima_sim()")

set(task "Scales: price lists and backups")
foreach(name wmsync wmbackup wmrestore)
  shopwire_tool(${name} "${name}()")
endforeach()

set(task "Scales: load")
shopwire_tools(wm maxima_writer plw pliw prplw caw famw pldw ivaw cbw fimw vnw lotw relw tlotw racw cow catw slaw despw)
shopwire_tools(wm maxima_artwork_writer labelw logow formw)

set(task "Scales: collect sales and close the day")
shopwire_tool(wmtotik "wmtotik()")
shopwire_tools(wm maxima_reader acvnr acplr cdir chor cmdr mermr)
shopwire_tools(wm maxima_command bloq clrgt)

set(task "Scales: read what is loaded")
shopwire_tools(wm maxima_reader plr plir prplr car famr pldr ivar cbr fimr vnr lotr relr tlotr racr cor catr slar despr)
shopwire_tools(wm maxima_artwork_reader labelr logor formr)

set(task "Scales: erase")
shopwire_tools(wm maxima_command delplu clrcmd clrmerm labeler)
