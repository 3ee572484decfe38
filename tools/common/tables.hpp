#pragma once

#include "app/tool.hpp"
#include "records/table_input.hpp"

namespace shopwire::app {

/// The options of a tool that reads a user's table.
class TableOptions {
 public:
  void declare(Options& options);
  TableFile open(Job& job, const std::string& name, std::size_t limit = max_file_size) const;
  /// It leaves a doubt about the encoding to read_price_list(), which tells all faults at once.
  TableFile open_price_list(Job& job, const std::string& name) const;
  bool names_encoding() const { return encoding_.has_value(); }

 private:
  TableInput input(Job& job, std::size_t limit) const;

  std::optional<std::string> sheet_;
  std::optional<Charset> encoding_;
};

void declare_force(Options& options, bool& field);

}  // namespace shopwire::app
