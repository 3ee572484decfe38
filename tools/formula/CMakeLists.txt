set(task "Formula terminals and satellites")
foreach(name find setup download sendfile poll cmd hexload sim)
  shopwire_tool(formula-${name} "formula_${name}()")
endforeach()
