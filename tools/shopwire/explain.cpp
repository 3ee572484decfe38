#include "explain/explain.hpp"

#include <utility>

#include "shopwire/subcommands.hpp"

namespace shopwire::app {

void run_explain(Job& job) {
  const Layout layout{{"time", 0, Kind::text}, {"direction", 0, Kind::text}, {"text", 0, Kind::text}};
  const OutputStyle style = job.files().style("-");
  std::string header = style.header(layout);
  explain::explain_file(TextFile::read(job.arguments[0]), job.config, [&](const explain::Explanation& line) {
    const bool is_sent = line.direction == Direction::sent;
    Row row{line.time, !line.direction ? "" : is_sent ? "sent" : "received", line.text};
    if (style.format != Format::fixed) return print(std::exchange(header, {}) + style.record(layout, row));
    if (line.direction) row[1] = is_sent ? ">" : "<";
    std::erase(row, "");
    print(style.finish(join(row, " ")));
  });
}

}  // namespace shopwire::app
