#pragma once

#include "sim/formula/devices.hpp"
#include "sim/serial_server.hpp"

namespace shopwire::sim {

struct SysnetOptions {
  FormulaOptions device;
  std::vector<int> addresses{1, 101};
  std::map<int, int> groups;  ///< By satellite. Switching on two groups at once is noted in the ledger.
  Strings given_records;      ///< Each device begins with these,
  int records = 0;            ///< and with so many that are made up.
  double twins = 0;
  double scan_rate = 0;    ///< The chance, at each frame, that a satellite on the air receives a record.
  int scans = 0;           ///< How many it receives in all.
  Duration start_after{};  ///< Before anything is sent unasked.
  std::uint64_t seed = 1;
};

/// Cradles and satellites on one line.
class Sysnet : public SerialDevice {
 public:
  explicit Sysnet(SysnetOptions options);

  std::size_t split(std::string_view bytes) const override {
    return formula::split_plain_frames(bytes, options_.device.check);
  }
  Strings answer(std::string_view bytes, Instant now) override;
  Strings tick(Instant now) override;
  void restart() override;
  std::string stray_frame() const override { return frame_from(200, "<ACK>"); }
  /// Null if there is none at that address.
  FormulaDevice* device_at(int address) const;

 private:
  std::string frame_from(int address, const std::string& text) const {
    return encode_frame({address, text}, options_.device.check);
  }
  void scan(FormulaDevice& device, const std::string& record);
  std::string made_up_record();
  Strings continue_transfer(std::string_view bytes);
  void check_groups(const FormulaDevice& switched_on);

  SysnetOptions options_;
  Dice dice_;
  std::vector<std::unique_ptr<FormulaDevice>> devices_;
  std::deque<Outgoing> transfer_;
  int sender_ = 0;
  std::string last_record_;
  std::optional<Instant> started_;
};

}  // namespace shopwire::sim
