#include "bench/timing.hpp"
#include "support/scales.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("workbooks") {
  if (!path_exists("/usr/bin/soffice"))
    return print("| Workbooks: not run, since LibreOffice is not installed | | | | |\n");
  Sandbox box;
  box.environment = {"PATH=/usr/bin:/bin", "HOME=" + show(box.path(""))};
  box.write("PARGAT.INI", "IP_DESTI=127.0.0.2 PORT_DESTI=2003\n");
  for (const auto& [name, rows] : {std::pair("small.csv", 5000), {"large.csv", 50'000}}) {
    std::string text = "plu,name,supplier,pack,price\n";
    for (int plu = 1; plu <= rows; ++plu)
      text += strf("{0},Artículo número {0} de la tienda,Proveedor {1},{2} ud. x 125 g,\"{3},{4:02} €\"\n", plu,
                   plu % 40, plu % 12, 1 + plu % 90, plu % 100);
    box.write(name, text);
  }
  // A dry run reads and checks the whole list and sends nothing, so the wire does not hide the reader's time.
  const auto cpu_time = [&](const std::string& file) {
    Duration least = Duration::max();
    for (int round = 0; round < 7; ++round) {
      const Result result = box.run(strf("wmsync S 0 {} --truncate-names --dry-run", file));
      REQUIRE(result.code == 0);
      least = std::min(least, result.cpu);
    }
    return to_seconds(least);
  };
  for (const std::string kind : {"xlsx", "ods"}) {
    box.ok(strf(
        "/usr/bin/soffice --headless --infilter=CSV:44,34,76,1,,3082,false,true --convert-to {} small.csv large.csv",
        kind));
    print_ratio(strf("CPU time for 5,000 rows as .{}, against CSV", kind), cpu_time("small." + kind),
                cpu_time("small.csv"), "3");
  }
  for (const std::string kind : {"csv", "xlsx", "ods"})
    print_ratio(strf("CPU time for 50,000 rows as .{}, against 5,000", kind), cpu_time("large." + kind),
                cpu_time("small." + kind), "11");
}

}  // namespace
}  // namespace shopwire::test
