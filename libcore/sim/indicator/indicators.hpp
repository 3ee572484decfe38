#pragma once

#include <map>

#include "indicator/indicator.hpp"
#include "indicator/label.hpp"
#include "sim/serial_server.hpp"

namespace shopwire::sim {

/// A load that is put on the scale, sways, and then stays for a while.
struct Load {
  indicator::Decimal weight;
  Duration stays = Duration::max();
};

/// How an indicator differs from what the drivers assume. indicator_deviations() names and explains each.
struct IndicatorQuirks {
  enum class Padding { spaces, zeros, right };
  enum class Sign { before_digits, first, last };

  Padding padding = Padding::spaces;
  Sign sign = Sign::before_digits;
  bool decimal_comma = false;
  bool no_etx = false;
  bool needs_cr = false;
  bool silent_keys = false;
  bool echoes = false;
  bool checks_address = false;
  bool padded_labels = false;
  bool crlf_labels = false;
};

struct IndicatorOptions {
  indicator::Mode mode = indicator::Mode::request;
  std::optional<indicator::Printer> printer;  ///< Sends a label for each weighing, in place of a record.
  bool repeater = false;
  std::vector<int> addresses{1};
  std::vector<Load> loads{{{1250, 3}}};
  bool repeat = false;
  Duration settling = 500ms;  ///< The first load is at rest from the start, if it is the only one.
  indicator::Decimal capacity{30'000, 3};
  indicator::Decimal tare{};
  indicator::Decimal unit_weight{};
  int article = 1;
  std::function<void(const std::string&)> ledger;
  bool epelsa = false;  ///< The repeater record has a weight of seven characters, and ETX follows its CR.
  IndicatorQuirks quirks{};
};

/// Weight indicators that all carry the same loads; in network mode, scale N has N - 1 divisions more.
class Indicators : public SerialDevice {
 public:
  Indicators(IndicatorOptions options, Instant start);

  std::size_t split(std::string_view bytes) const override;
  Strings answer(std::string_view frame, Instant now) override;
  Strings tick(Instant now) override;
  void restart() override;
  std::string stray_frame() const override;
  /// What the display shows.
  indicator::Reading reading(int address, Instant now) const;

 private:
  struct Memory {
    std::int64_t zero = 0;
    std::int64_t tare = 0;
  };

  struct Pan {
    std::int64_t gross = 0;
    bool stable = true;
    std::int64_t load_number = 0;
  };

  Pan pan(int address, Instant now) const;
  std::string record(int address, Instant now) const;
  const char* record_end() const { return options_.epelsa && !options_.quirks.no_etx ? "\r\x03" : "\r"; }
  Strings reply_to(std::string_view request, Instant now);
  std::string execute(char command, int address, Instant now);

  IndicatorOptions options_;
  int places_;
  std::int64_t capacity_;
  Instant start_;
  Instant next_record_;
  std::map<int, Memory> scales_;
  std::int64_t announced_ = -1;
  int weighings_ = 0;
  std::string awaiting_cr_;
};

}  // namespace shopwire::sim
