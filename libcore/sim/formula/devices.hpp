#pragma once

#include <functional>
#include <map>

#include "base/text.hpp"
#include "formula/frame.hpp"
#include "sim/faults.hpp"

namespace shopwire::sim {

struct FormulaOptions {
  formula::Check check = formula::Check::sum;
  std::optional<formula::DigitOrder> packing = formula::DigitOrder::low_first;  ///< Nothing: no compression.
  bool heading_count = true;
  bool source_byte = false;
  bool remembers = false;      ///< A terminal skips what it has sent, until 0#.
  bool waits_for_ack = false;  ///< After noise in place of ACK it waits; otherwise it sends the frame again.
  bool misprint = false;       ///< The reply to L has the new address and the old one's sum.
  bool sends_tables = false;   ///< "All files" has the tables that the host loaded, though erasing leaves them.
  bool immediate = false;
  bool display_busy = false;
  std::string fault;  ///< RAM, EEPROM or REE.
  int busy_replies = 0;
  std::size_t terminal_memory = std::size_t{512} * 1024;
  std::size_t radio_memory = std::size_t{64} * 1024;
  std::size_t file_memory = std::size_t{60} * 1024;
  Duration delivery = 300ms;
  std::function<void(const std::string&)> ledger = [](const std::string&) {};
  enum class IndexReset { answered, bare_ack, ignored };
  IndexReset index_reset = IndexReset::answered;
  bool current_heading = false;  ///< Several records from the current one come under a heading.
  std::string file_name = "STOCK";
  bool basic = false;  ///< A terminal ignores all but the commands that the driver f734drv sends.

  // deviations.cpp describes the rest.
  enum class Heading { usual, counts_bytes, absent };
  Heading heading = Heading::usual;
  enum class Erasing { usual, ignored, late, partly, unanswered };
  Erasing erasing = Erasing::usual;
  enum class SecondTerminal { none, takes_turns, comes_at_erase };
  SecondTerminal second_terminal = SecondTerminal::none;
  enum class Defining { usual, keeps_old_table, refuses_fields, closes_table, fills_fields };
  Defining defining = Defining::usual;
  bool begins_with_table = false;
  bool erase_takes_tables = false;
  bool program_wipes = false;
  bool forgets_when_sent = false;
  bool erases_unsent = false;
  bool awaits_immediate_ack = false;
  bool refuses_timings = false;
};

/// A frame that a device sends, and what follows when the host acknowledges it.
struct Outgoing {
  std::string text;
  std::function<void()> acknowledged{};
};

/// How long after its confirmation a late erase happens.
constexpr Duration erase_delay = 300ms;

struct Response {
  enum class Kind { refusal, bare_ack, reply, transfer, silence };
  Kind kind = Kind::refusal;
  std::vector<Outgoing> frames{};

  static Response reply(std::string text) { return {Kind::reply, {{std::move(text)}}}; }
};

class FormulaDevice {
 public:
  FormulaDevice(int own_address, const FormulaOptions& options) : address(own_address), options_(options) {}
  virtual ~FormulaDevice() = default;

  virtual Response execute(char letter, std::string_view data, Instant now) = 0;
  /// Stores a record that an operator has scanned; false if there is no room.
  virtual bool scan(const std::string& record, int terminal) = 0;
  virtual Strings tick(Instant /*now*/) { return {}; }
  virtual void restart() {}
  virtual bool on_the_air() const { return false; }
  /// The host has acknowledged a frame that was sent unasked.
  virtual void acknowledge() {}
  /// The records that operators have scanned, and that are not erased.
  virtual Strings scans() const { return {}; }

  int address;

 protected:
  std::string pack(std::string_view text) const {
    return options_.packing ? compress(text, *options_.packing) : std::string(text);
  }
  std::string unpack(std::string_view bytes) const {
    return decompress(bytes, options_.packing.value_or(formula::DigitOrder::low_first));
  }

  const FormulaOptions& options_;
};

/// A terminal in its cradle.
class FormulaTerminal : public FormulaDevice {
 public:
  FormulaTerminal(int own_address, const FormulaOptions& options);
  Response execute(char letter, std::string_view data, Instant now) override;
  bool scan(const std::string& record, int terminal) override;
  void restart() override;
  Strings scans() const override;
  /// The records of a file of the terminal in the cradle.
  Strings records_of(std::string_view name) const;

 private:
  struct DataFile {
    std::string name;
    Strings records{};
    std::size_t sent = 0;
    std::size_t capacity = 0;  ///< Not 0 for a table that the host defined.
    std::vector<std::size_t> lengths{};
  };

  DataFile* find(std::string_view name);
  bool store(DataFile& file, const std::string& record);
  Response send_files(std::string_view what);
  Response reset_index();
  std::string heading(const DataFile& file, std::size_t count) const;
  Response send_current(std::string_view count);
  Response erase(std::string_view what);
  Response take_erase(std::string_view what, Instant now);
  Response start_program();
  void change_places();
  Response load(const std::string& record);
  Response define_table(std::string_view data);
  Response define_field(std::string_view data);
  Response identify(std::string_view what) const;
  Response toggle_file(std::string_view data);
  Response clock(std::string_view data);

  std::vector<DataFile> files_{{options_.file_name}};
  std::string open_ = options_.file_name;
  std::size_t used_ = 0;
  std::size_t program_lines_ = 0;
  std::chrono::seconds drift_{};
  std::vector<DataFile> away_{{options_.file_name}};  ///< The files of the second terminal with this address.
  std::size_t scans_made_ = 0;
  bool has_been_swapped_ = false;
  std::optional<std::pair<Instant, std::string>> late_erase_;
};

class FormulaSatellite : public FormulaDevice {
 public:
  FormulaSatellite(int own_address, const FormulaOptions& options);
  Response execute(char letter, std::string_view data, Instant now) override;
  bool scan(const std::string& record, int terminal) override;
  Strings tick(Instant now) override;
  void restart() override;
  bool on_the_air() const override { return polling_; }
  void acknowledge() override;
  Strings scans() const override;

 private:
  struct Parcel {
    Strings records;
    std::optional<Instant> closed;
  };

  Response file_command(char letter, std::string_view data, Instant now);
  Response cancel(int terminal, Instant now);
  Response send_records();
  Response erase_downloaded(Instant now);
  void drop(std::size_t count);
  Response state();
  Response switch_polling(bool on, std::string_view data);
  Response program(std::string_view data);
  bool room_for(std::string_view record) const;

  Strings records_;
  std::size_t used_ = 0;
  std::size_t downloaded_ = 0;
  std::map<int, Parcel> parcels_;
  bool polling_;
  bool polling_at_start_;
  bool immediate_;
  bool immediate_at_start_;
  int stopping_in_ = 0;
  int first_ = 1;
  int last_ = 99;
  Instant next_immediate_;
  std::optional<std::pair<Instant, std::size_t>> late_erase_;
};

}  // namespace shopwire::sim
