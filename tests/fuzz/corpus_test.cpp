#include "fuzz/targets.hpp"
#include "support/sandbox.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("every fuzz target takes its seeds and its findings, whole and cut short") {
  for (const auto& target : fuzz::targets()) {
    const Path folder = source_path("tests/data/fuzz") / target.first;
    CHECK_MESSAGE(!list_folder(folder).empty(), target.first);
    for (const std::string& name : list_folder(folder)) {
      INFO(target.first, "/", name);
      const std::string input = read_file(folder / name);
      for (std::size_t cut = 0; cut <= std::min<std::size_t>(input.size(), 40); ++cut)
        CHECK_NOTHROW(fuzz::run_target(target.first, input.substr(0, input.size() - cut)));
    }
  }
}

}  // namespace
}  // namespace shopwire::test
