#include <set>

#include "support/wire.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("32 devices deliver 10,000 records on a line that corrupts 2 % of frames") {
  const SimulatedLine rig("formula", "--id 1-24,101-108 --records 313 --twins 0.02 --corrupt 2% --ledger ledger");
  rig.append("PARGAT.INI", "TIMEOUT=0.05 BAUD=115200 ERASE=1 GROUP_TIME=1\n");
  for (int id = 1; id <= 24; ++id) rig.append("PARGAT.INI", strf("[terminal {0}]\nFILE={0} SEPARATOR=|\n", id));
  for (int id = 101; id <= 108; ++id)
    rig.append("PARGAT.INI", strf("[satellite {0}]\nFILE={0} SEPARATOR=| GROUP={1}\n", id, 1 + id % 6));
  const Result result = rig.run("formula-poll --once");
  CHECK_MESSAGE(result.code == 0, result.err);
  const Strings ledger = rig.lines("ledger");
  std::multiset<std::string> issued;
  for (const std::string& line : ledger) {
    if (!line.starts_with("collision")) issued.insert(line);
  }
  REQUIRE(issued.size() == 10016);
  std::multiset<std::string> saved;
  for (const int id : require_int_list("", "1-24,101-108", 1, 199)) {
    for (const std::string& line : rig.lines(std::to_string(id))) saved.insert(strf("{} {}|", id, line));
  }
  CHECK(std::includes(saved.begin(), saved.end(), issued.begin(), issued.end()));
  if (saved.size() > issued.size()) CHECK_HAS(result.err, "repeat");
  MESSAGE("saved ", saved.size(), " of ", issued.size());
}

}  // namespace
}  // namespace shopwire::test
