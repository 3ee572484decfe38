set(task "Formula terminals and satellites")
shopwire_tools(formula-find formula-setup formula-download formula-sendfile formula-poll formula-cmd formula-hexload
               formula-sim)
