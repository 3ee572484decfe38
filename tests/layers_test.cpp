#include <map>

#include "support/sandbox.hpp"

namespace shopwire::test {
namespace {

/// The folders of libcore, from the bottom up, as CONTRIBUTING.md has them. Those of one layer do not use each
/// other.
const std::map<std::string, int> layers{{"base", 0},    {"link", 1},    {"config", 2},  {"store", 3}, {"workbook", 4},
                                        {"records", 5}, {"maxima", 6},  {"formula", 6}, {"dct", 6},   {"indicator", 6},
                                        {"logo", 7},    {"prices", 8},  {"backup", 8},  {"close", 8}, {"report", 9},
                                        {"doctor", 9},  {"explain", 9}, {"sim", 10},    {"app", 11},  {"compat", 12}};

TEST_CASE("a file of the library includes only from its own folder and from lower layers") {
  const Path root = source_path("libcore");
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
    if (entry.path().extension() != ".cpp" && entry.path().extension() != ".hpp") continue;
    const std::string file = show(entry.path().lexically_relative(root));
    const std::string own = split(file, '/').front();
    for (const std::string& line : lines_of(read_file(entry.path()))) {
      if (!line.starts_with("#include \"")) continue;
      const std::string used = split(split(line, '"').at(1), '/').front();
      INFO(file, ": ", line);
      if (used != own) CHECK(layers.at(used) < layers.at(own));
    }
  }
}

}  // namespace
}  // namespace shopwire::test
