#include <algorithm>
#include "link/trace.hpp"
#include "support/scales.hpp"
#include "support/wire.hpp"

// Every NAME.trace in tests/data/traces is a test. The family's simulator replays it while its commands are run again:
// they must send the same frames and end with the same codes. NAME.expected, if there is one, is what they must print,
// and NAME.ini has further settings. Files that the commands read go into the folder NAME.

namespace shopwire::test {
namespace {

std::string without_local_options(Strings command) {
  for (const char* option : {"--trace", "--ini", "--port"}) {
    const auto found = std::ranges::find(command, option);
    if (command.end() - found > 1) command.erase(found, found + 2);
    std::erase_if(command, [&](const std::string& word) { return word.starts_with(strf("{}=", option)); });
  }
  return command_line(command);
}

TEST_CASE("recorded traces play back") {
  const Path folder = source_path("tests/data/traces");
  int played = 0;
  for (const std::string& name : list_folder(folder)) {
    if (!name.ends_with(".trace")) continue;
    CAPTURE(name);
    const auto beside = [&](const char* extension) { return (folder / name).replace_extension(extension); };
    const std::vector<TracedRun> runs = parse_trace(TextFile::read(show(folder / name)));
    const std::string tool = runs.at(0).command.at(0);
    const std::string replay = strf("--replay \"{}\" --duration 30", show(folder / name));
    std::optional<SimulatedShop> shop;
    std::optional<SimulatedLine> line;
    const Sandbox& box = tool.starts_with("wm") ? static_cast<Sandbox&>(shop.emplace(replay))
                                                : line.emplace(split(tool, '-')[0], replay);
    if (shop) box.append("PARGAT.INI", "RESEND=adaptive\n");
    if (path_exists(beside(".ini"))) box.append("PARGAT.INI", read_file(beside(".ini")));
    if (path_exists(beside("")))
      std::filesystem::copy(beside(""), box.path(""), std::filesystem::copy_options::recursive);
    std::string printed;
    bool asks = false;
    for (const TracedRun& run : runs) {
      const Result result = box.run(without_local_options(run.command));
      CHECK_MESSAGE(result.code == run.exit_code.value_or(0), result.err);
      printed += result.out;
      asks = asks || std::ranges::any_of(run.frames,
                                         [](const TracedFrame& frame) { return frame.direction == Direction::sent; });
    }
    if (path_exists(beside(".expected"))) CHECK(printed == read_file(beside(".expected")));
    Process& simulator = *(shop ? shop->simulator : line->simulator);
    const Result ending = asks ? simulator.wait() : simulator.stop();
    CHECK_MESSAGE(ending.code == 0, ending.err);
    ++played;
  }
  CHECK(played >= 4);
}

TEST_CASE("a driver that strays from the trace is caught") {
  const SimulatedShop shop(strf("--replay \"{}\"", show(source_path("tests/data/traces/maxima-manual-heading.trace"))));
  shop.fails(3, "wmcar S 0 2 2 --timeout 0.05");
  CHECK(shop.simulator->wait().code == 8);
}

}  // namespace
}  // namespace shopwire::test
