set(task "IBM 7526 terminals")
shopwire_tools(dct-find dct-load dct-poll dct-cmd dct-dump dct-cfr dct-sim)
