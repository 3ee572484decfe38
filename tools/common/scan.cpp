#include "common/scan.hpp"

#include <algorithm>
#include <utility>

#include "common/shared_line.hpp"

namespace shopwire::app {

void run_scan(Job& job, const Scan& scan) {
  job.expect_arguments(0, 0);
  const OutputStyle style = job.files().style("-");
  std::vector<LineSettings> settings{scan.port.line};
  std::ranges::copy_if(scan.settings, std::back_inserter(settings),
                       [&](const LineSettings& each) { return each != scan.port.line; });
  const auto turn = take_line(job, scan.port, JobLength::any);
  Line line = Line::open(scan.port, job.trace);
  std::vector<int> left = scan.addresses;
  Strings tried;
  std::size_t asked = 0;
  std::string header = style.header(scan.layout);
  for (const LineSettings& each : settings) {
    if (left.empty() || (!tried.empty() && !line.configure(each))) break;
    tried.push_back(each.str());
    std::erase_if(left, [&](int address) {
      job.console.progress(++asked, settings.size() * scan.addresses.size());
      if (address >= 1 << each.data_bits) return false;
      const auto probe = [&] {
        Row row = scan.probe(line, address);
        row.push_back(each.str());
        job.console.end_progress();
        print(std::exchange(header, {}) + style.record(scan.layout, row));
        return true;
      };
      return result_or(false, probe, concerns_one_device);
    });
  }
  if (left.size() < scan.addresses.size()) return;
  fail(Exit::silent, strf("no device answered on {} at {}", scan.port.name, join(tried, ", ")),
       "Check the cable and the devices' power, or try --all-speeds or a longer --timeout");
}

}  // namespace shopwire::app
