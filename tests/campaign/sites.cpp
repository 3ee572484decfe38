#include "campaign/sites.hpp"

#include "support/scales.hpp"
#include "support/wire.hpp"

namespace shopwire::test {
namespace {

/// A sweep needs a short run, since it makes one for each step.
int records_for(sim::Dice& dice, const std::string& faults, int least, int most) {
  return faults.empty() ? least : dice.between(least, most);
}

Site scale_site(sim::Dice& dice, const std::string& faults) {
  const auto shop = std::make_shared<SimulatedShop>(
      strf("--sell {} --sell-rate {} --ticket-version {} --ledger ledger {}", records_for(dice, faults, 1, 4),
           faults.empty() ? 0 : 0.05, dice.between(109, 110), faults));
  shop->append("PARGAT.INI",
               strf("RESEND=adaptive TIMEOUT=0.04 REINTENTS=4 TOTIK_APPEND={}\n", dice.chance(0.8) ? 1 : 0));
  return {.box = shop,
          .collect_into = [](const std::string& output) { return strf("wmtotik S 0 0 20000 {} 1", output); },
          .look_into = [](const std::string& output) { return strf("wmtotik S 0 0 20000 {} 0", output); },
          .as_ledger_line = [](const std::string& line) { return as_ledger({line})[0]; },
          .device_is_working = [shop] { return shop->tell("status").find("selling") != std::string::npos; },
          .is_scale = true};
}

Site formula_site(sim::Dice& dice, const std::string& faults, const std::string& devices) {
  std::string options =
      strf("--id {} --records {} --twins {} --scans {} --ledger ledger {}", devices, records_for(dice, faults, 3, 8),
           faults.empty() ? 0 : 0.15, faults.empty() ? 0 : 3, faults);
  for (const char* variant : {" --no-count", " --remembers", " --waits-for-ack", " --echo"})
    options += dice.chance(0.3) ? variant : "";
  const auto line = std::make_shared<SimulatedLine>("formula", options);
  line->append("PARGAT.INI", "TIMEOUT=0.04 SETTLE=0.002 BAUD=115200 TX_SLEEP=0 SEPARATOR=| ERASE=1 GROUP_TIME=1\n");
  const std::string look = strf("--id {} {}", split(devices, ',')[0], dice.chance(0.5) ? "--append" : "");
  return {.box = line,
          .collect_into = {},
          .look_into = [look](const std::string& output) { return strf("formula-download {} {}", output, look); },
          .as_ledger_line = [](const std::string& output_line) { return output_line + '|'; }};
}

Site download_site(sim::Dice& dice, const std::string& faults) {
  const std::string id = dice.chance(0.5) ? "1" : "101";
  Site site = formula_site(dice, faults, id);
  site.collect_into = [id, append = dice.chance(0.7)](const std::string& output) {
    return strf("formula-download {} --id {} --erase {}", output, id, append ? "--append" : "");
  };
  return site;
}

Site network_site(sim::Dice& dice, const std::string& faults) {
  Site site = formula_site(dice, faults, "1,2,101");
  site.box->append("PARGAT.INI", "[terminal 1]\n[terminal 2]\nDOWNLOAD=record\n[satellite 101]\n");
  site.collect_into = [box = site.box](const std::string& output) {
    box->append("PARGAT.INI", strf("[formula]\nFILE={}\n", output));
    return "formula-poll --once";
  };
  return site;
}

Site clock_site(sim::Dice& dice, const std::string& faults) {
  std::string options = strf("--address a-b --badges {} --ledger ledger {}", records_for(dice, faults, 3, 14), faults);
  for (const char* variant : {" --empty", " --mode enhanced", " --echo", " --queue interactive-buffered --timer-a 0.1"})
    options += dice.chance(0.25) ? variant : "";
  const auto line = std::make_shared<SimulatedLine>("dct", options);
  line->append("PARGAT.INI", "TIMEOUT=0.04 SETTLE=0.002 BAUD=115200 TERMINALS=a-b\n");
  line->write("files/0.txt", "140\n" + repeat(":9\n", 28) + ":11000\n");
  line->write("files/8.txt", repeat("x\n", 10));
  const auto in_service = [line] {
    Result status;
    wait_until([&] { return (status = line->run("dct-cmd --address a-b status --format csv --port line")).code == 0; });
    return status.out.find("in_service,no") == std::string::npos;
  };
  const auto as_ledger_line = [](const std::string& output_line) {
    const auto parts = words(output_line);
    return parts.size() < 5 ? "damaged: " + output_line : strf("{}{}", parts[2], parts[3]);
  };
  return {.box = line,
          .collect_into = [](const std::string& output) { return strf("dct-poll {} --once --load files", output); },
          .look_into = [](const std::string& output) { return strf("dct-dump 9 {} --address a", output); },
          .as_ledger_line = as_ledger_line,
          .device_is_working = in_service,
          .look_has_other_columns = true};
}

}  // namespace

const std::vector<Collector>& collectors() {
  static const std::vector<Collector> all{{"wmtotik", scale_site, 70, 260},
                                          {"formula-download", download_site, 60, 240},
                                          {"formula-poll", network_site, 240, 620},
                                          {"dct-poll", clock_site, 85, 320}};
  return all;
}

}  // namespace shopwire::test
