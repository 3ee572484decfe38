#include "common/tables.hpp"

namespace shopwire::app {

void TableOptions::declare(Options& options) {
  options.value("sheet", "NAME", sheet_, Text{},
                "the sheet of a workbook, by name or number (default: the first with a table)");
  options.value("encoding", "NAME", encoding_, Custom<Charset>{require_charset},
                "in place of ENCODING: windows-1252, cp850 or macintosh");
}

TableInput TableOptions::input(Job& job, std::size_t limit) const {
  return {encoding_ ? *encoding_ : job.files().charset(), names_encoding(), job.options.format, sheet_, limit};
}

TableFile TableOptions::open(Job& job, const std::string& name, std::size_t limit) const {
  return open_table(name, input(job, limit), job.console);
}

TableFile TableOptions::open_price_list(Job& job, const std::string& name) const {
  TableInput patient = input(job, max_file_size);
  patient.defers_encoding = true;
  return open_table(name, patient, job.console);
}

void declare_force(Options& options, bool& field) {
  options.flag("force", field, "go past the limits MAX_PRICE_FACTOR and MAX_DELETE");
}

}  // namespace shopwire::app
