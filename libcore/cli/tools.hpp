#pragma once

#include "cli/tool.hpp"

// The declarations of all tools. tools/*/CMakeLists.txt says which executable is which; a function that serves several
// takes the executable's name.

namespace shopwire::cli {

Tool maxima_reader(std::string_view name);
Tool maxima_writer(std::string_view name);
Tool maxima_command(std::string_view name);
Tool maxima_artwork_reader(std::string_view name);
Tool maxima_artwork_writer(std::string_view name);
Tool wmtotik();
Tool wmpass();
Tool wmprobe();
Tool wmsync();
Tool wmbackup();
Tool wmrestore();
Tool maxima_sim();

Tool indicator_read();
Tool indicator_command(std::string_view name);
Tool indicator_log();
Tool indicator_label();
Tool indicator_sim();

Tool formula_find();
Tool formula_setup();
Tool formula_download();
Tool formula_sendfile();
Tool formula_poll();
Tool formula_cmd();
Tool formula_hexload();
Tool formula_sim();

Tool dct_find();
Tool dct_load();
Tool dct_poll();
Tool dct_cmd();
Tool dct_dump();
Tool dct_cfr();
Tool dct_sim();

}  // namespace shopwire::cli
