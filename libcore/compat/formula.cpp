#include "base/format.hpp"
#include "formula/download.hpp"

namespace shopwire::formula {
namespace {

void require_undamaged(const DeviceFile& file, int address) {
  if (file.damaged.empty()) return;
  fail(Exit::garbled, strf("a record of {} always has a wrong check: {}", device_name(address),
                           to_hex(bytes_of(*file.damaged.begin()))));
}

}  // namespace

std::vector<DeviceFile> download(Exchange& exchange, int address, const std::string& name, Reporter& reporter) {
  Download result = try_download(exchange, address, name, reporter);
  if (result.failure) throw Error(*result.failure);
  for (const DeviceFile& file : result.files) require_undamaged(file, address);
  return std::move(result.files);
}

Strings current_records(Exchange& exchange, int address, int count) {
  DeviceFile file = current_file(exchange, address, count);
  require_undamaged(file, address);
  return std::move(file.records);
}

}  // namespace shopwire::formula
