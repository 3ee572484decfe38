set(task "IBM 7526 terminals")
foreach(name find load poll cmd dump cfr sim)
  shopwire_tool(dct-${name} "dct_${name}()")
endforeach()
