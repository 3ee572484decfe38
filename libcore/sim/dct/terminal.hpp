#pragma once

#include <deque>
#include <functional>
#include <map>

#include "base/text.hpp"
#include "sim/faults.hpp"

namespace shopwire::sim {

/// How a terminal differs from what the drivers assume. dct_deviations() names and explains each.
struct DctQuirks {
  enum class Entry { dropped, after_next_status, just_before_wipe };
  enum class Dump { whole, first_block_again, first_block_only };

  Duration reset_time{};
  std::size_t longest_text = 255;
  std::size_t longest_frame = 255;
  std::size_t size_divisor = 1;
  Entry entry_under_way = Entry::dropped;  ///< When a transaction that was begun before A0 is queued.
  Dump dump = Dump::whole;
  bool sums_escapes = false;
  bool keeps_acknowledged = false;
  bool hides_queue = false;
  bool binary_sequence = false;
  bool plain_interactive_ids = false;
  bool ignores_polls_out_of_service = false;
  bool stays_in_service = false;
  bool cool_reset_is_warm = false;
  bool keeps_erased_list = false;
  bool deletes_past_missing = false;
  bool swaps_file_sizes = false;
  bool frame_ends_record = false;
  bool allocates_once = false;
  bool ignores_allocation = false;
  bool short_replies = false;
  bool big_endian = false;
};

struct DctOptions {
  bool loaded = true;
  bool enhanced = false;
  char queue_mode = 'B';
  bool sequence = false;
  bool stamp = true;
  bool ethernet = false;
  int busy_statuses = 0;  ///< A file command reports "still busy" so often.
  std::size_t memory = std::size_t{256} * 1024;
  Duration timer_a = 5s;
  Strings inputs{};  ///< What the operator enters when a program asks, before any that are made up.
  std::function<void(const std::string&)> ledger = [](const std::string&) {};
  std::chrono::seconds drift{};  ///< How far the clocks are ahead.
  bool out_of_service = false;
  Strings refused_commands{};  ///< These are acknowledged, and the status then calls them invalid.
  DctQuirks quirks{};
  WallClock clock = real_wall_time;
};

/// One IBM 7526.
class DctTerminal {
 public:
  DctTerminal(char address, const DctOptions& options, Dice& dice);

  /// Each returns the bytes of the answer, which may be none.
  std::string poll(Instant now);
  std::string command(std::string_view body, bool broadcast, Instant now);
  /// The host has acknowledged the last answer.
  void acknowledged();
  void tick(Instant now);
  void reset(bool cool);
  /// A power cut with a flat battery. The clock begins again at 1 January 2000, and without `keeps_files` all else is
  /// gone too, as if a spare had been put in.
  void lose_power(bool keeps_files);

  /// Starts the program in that record of File 0, as a key or a badge does. False if the terminal cannot now.
  bool start_program(int record, Strings inputs, Instant now);
  bool ask_validation(const std::string& name, const std::string& data, Instant now);

  /// What it really holds and does, whatever it tells the host.
  std::string contents(char file) const { return files_.contains(file) ? files_.at(file).data : ""; }
  bool in_service() const { return in_service_; }
  bool has_routine() const { return routine_state_ == 2; }

  static constexpr int badge_record = 29;

 private:
  enum class Result : char {
    ok = '0',
    invalid = '1',
    format = '2',
    no_space = '3',
    no_file = '4',
    not_found = '5',
    illegal = '6',
    wrong_state = '8'
  };

  struct DataFile {
    std::size_t size = 0;
    bool numeric = false;
    std::string data{};
  };

  /// What the terminal has sent, or will, and wants answered with B or C.
  struct Question {
    std::string record;
    std::string buffered_form;
    Instant expires;
    bool polled = false;
  };

  Result execute(const std::string& name, std::string_view text, Instant now);
  Result file_command(char letter, char file, std::string_view text);
  Result allocate(char file, std::string_view text);
  Result add_records(char file, std::string_view text);
  void send_part_of(const DataFile& source);
  Result erase(char file);
  Result remove_records(DataFile& target, std::string_view text);
  Result routine_command(char letter, std::string_view text);
  Result setting_command(char letter, std::string_view text);
  Result query_command(char letter, std::string_view text);
  Result set_clock(std::string_view text);
  Result set_polling(std::string_view text);
  Result set_service(std::string_view text);
  Result set_outputs(std::string_view text);
  Result release(std::string_view text);
  static Result set_switch(bool& setting, std::string_view text);
  static Result if_valid(bool valid) { return valid ? Result::ok : Result::format; }
  Result set_variables(std::string_view text);
  Result answer_question(const std::string& name, std::string_view text);
  Result run(std::string_view program, int record, Strings inputs, Instant now);
  std::optional<std::string> run_step(std::string_view step, Strings& inputs);
  bool submit(int record, const std::string& data, Instant now);
  void finish_entry(std::string_view body, Instant now);
  std::string encode(std::string_view text) const;
  void apply_file_zero();
  std::string status();
  std::string file_status(char file) const;
  std::size_t free_memory() const;
  bool needs_download() const;
  DateTime time() const { return DateTime::from_epoch(utc() + drift_); }
  std::chrono::seconds utc() const {
    return std::chrono::floor<std::chrono::seconds>(options_.clock()).time_since_epoch();
  }
  void note(std::string_view what, std::string_view text) const;

  char address_;
  const DctOptions& options_;
  Dice& dice_;
  std::map<char, DataFile> files_;
  std::deque<std::string> scripted_inputs_;
  std::map<int, std::string> variables_;
  std::optional<Question> question_;
  std::optional<std::string> reply_;
  std::function<void()> on_ack_;
  std::string pending_program_;
  std::string last_command_ = "A";
  Result last_result_ = Result::ok;
  char last_file_ = '0';
  char queue_mode_;
  bool enhanced_;
  bool in_service_;
  bool first_status_ = true;
  bool last_was_broadcast_ = false;
  bool failed_since_status_ = false;
  bool clock_set_;
  int busy_ = 0;
  int sequence_ = 0;
  std::size_t records_per_poll_ = 99;
  std::size_t frame_size_ = 128;
  std::size_t dump_offset_ = 0;
  std::chrono::seconds drift_{};  ///< From UTC, since a terminal knows nothing of summer time.
  int routine_state_ = 0;
  std::size_t routine_paragraphs_ = 0;
  std::size_t routine_blocks_ = 0;
  std::string routine_;
  std::optional<int> entry_under_way_;  ///< How many statuses were given since A0.
  Instant restarting_until_{};
};

}  // namespace shopwire::sim
