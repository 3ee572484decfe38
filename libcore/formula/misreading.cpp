#include "formula/misreading.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::formula {
namespace {

/// How many of the output's last lines help to judge a reading of only a few records.
constexpr std::size_t lines_of_history = 20;

/// Another way to read a record, which one setting chooses.
struct OtherReading {
  Settings settings;
  std::string how;
  std::string key;
};

std::vector<OtherReading> other_readings(int device, const Settings& ours) {
  std::vector<OtherReading> all;
  const char* how =
      ours.order == DigitOrder::plain ? "if the digits are packed" : "with packed digits read the other way round";
  for (const DigitOrder order : {DigitOrder::low_first, DigitOrder::high_first}) {
    if (order == ours.order) continue;
    all.push_back({ours, how, order == DigitOrder::low_first ? "DIGIT_ORDER=low-first" : "DIGIT_ORDER=high-first"});
    all.back().settings.order = order;
  }
  if (is_satellite(device)) {
    all.push_back({ours,
                   ours.source_byte ? "if the first byte belongs to the code" : "if the first byte is the terminal",
                   ours.source_byte ? "SOURCE_BYTE=0" : "SOURCE_BYTE=1"});
    all.back().settings.source_byte = !ours.source_byte;
  }
  return all;
}

std::string longest_ean(const Strings& fields) {
  std::string_view longest;
  for (const std::string& field : fields) {
    if (trim(field).size() > longest.size() && check_digit_holds(CheckDigit::ean, trim(field))) longest = trim(field);
  }
  return std::string(longest);
}

/// Records, by the reading in which their check digits hold. One that holds in both tells nothing, and is not counted.
struct CheckDigitTally {
  std::size_t ours = 0;
  std::size_t other = 0;
  std::size_t neither = 0;
  std::size_t no_code = 0;    ///< Nothing in it is long enough for an EAN.
  std::size_t ambiguous = 0;  ///< It holds in both, and reads differently.
  std::set<std::string> other_codes;

  void add(int device, const std::string& raw, const Settings& settings, const OtherReading& reading) {
    const auto may_be_code = [](const std::string& field) {
      return trim(field).size() >= 8 && all_digits(trim(field));
    };
    const Strings our_fields = decode_record(device, {}, raw, settings).fields;
    const Strings other_fields = decode_record(device, {}, raw, reading.settings).fields;
    const std::string for_ours = longest_ean(our_fields);
    const std::string for_other = longest_ean(other_fields);
    if (for_ours.size() > for_other.size()) {
      ++ours;
    } else if (for_other.size() > for_ours.size()) {
      // A value that comes again, such as a date, is no further evidence.
      if (other_codes.insert(for_other).second) ++other;
    } else if (for_ours.empty()) {
      ++(std::ranges::any_of(other_fields, may_be_code) ? neither : no_code);
    } else if (our_fields != other_fields) {
      ++ambiguous;
    }
  }

  /// About one in ten numbers of any other kind passes for an EAN, in each reading.
  bool is_beyond_chance() const { return other > 2 * ours && other >= 3 + (ours + other + neither) / 5; }
  bool is_suspect() const { return other > 2 * ours && 2 * other >= neither + no_code; }
  /// Eight digits are far more often a date or a shop's own number than an EAN-8, so a few of those prove nothing.
  bool is_mostly_other() const {
    const auto is_long = [](const std::string& code) { return code.size() > 8; };
    return std::ranges::any_of(other_codes, is_long) && mostly(other, ours + other + neither + no_code);
  }
};

/// The numbers in the last lines of an output, packed again as a device would have sent them.
Strings as_raw_records(const std::string& output, DigitOrder order) {
  Strings lines = split(output, '\n');
  std::erase(lines, "");
  Strings records;
  for (std::string& line : std::span(lines).last(std::min(lines.size(), lines_of_history))) {
    std::ranges::replace_if(
        line, [](char c) { return c < '0' || c > '9'; }, '|');
    records.push_back(compress(line, order));
  }
  return records;
}

}  // namespace

bool heading_is_record(const DeviceFile& file) {
  const bool is_barcode = file.name.size() >= 12 && check_digit_holds(CheckDigit::ean, file.name);
  return is_barcode || file.name.find('|') != std::string::npos;
}

std::optional<Suspicion> suspect_reading(int device, std::span<const DeviceFile> files, const Settings& settings,
                                         const std::function<std::string()>& saved_before) {
  if (const auto file = std::ranges::find_if(files, heading_is_record); file != files.end()) {
    return Suspicion{{strf("the heading {} is like a record, and not like a file's name", quote(file->name)),
                      "For a terminal that sends no headings, try DOWNLOAD=record with ERASE=1, or --current"},
                     true};
  }
  std::optional<Suspicion> found;
  std::size_t best = 0;
  for (const OtherReading& reading : other_readings(device, settings)) {
    CheckDigitTally tally;
    for (const DeviceFile& file : files) {
      for (const std::string& raw : file.records) {
        if (!file.damaged.contains(raw)) tally.add(device, raw, settings, reading);
      }
    }
    if (tally.other <= best || (!tally.is_suspect() && !tally.is_beyond_chance())) continue;
    best = tally.other;
    found = {{strf("the EAN check digit of {} holds only {}", counted(tally.other, "record"), reading.how),
              strf("Try {} in [formula]", reading.key)},
             tally.is_beyond_chance(),
             reading.key};
    if (found->is_firm) continue;
    for (const std::string& raw : as_raw_records(saved_before ? saved_before() : "", settings.order))
      tally.add(device, raw, settings, reading);
    found->is_firm = tally.is_mostly_other();
  }
  return found;
}

Evidence evidence_in(int device, std::span<const std::string> raw_records, const Settings& settings) {
  bool ours_wins = true;
  for (const OtherReading& reading : other_readings(device, settings)) {
    CheckDigitTally tally;
    for (const std::string& raw : raw_records) tally.add(device, raw, settings, reading);
    if (tally.other > 0 || (tally.ours == 0 && tally.ambiguous > 0)) return Evidence::unclear;
    ours_wins = ours_wins && tally.ours > 0;
  }
  return ours_wins ? Evidence::for_settings : Evidence::none;
}

void require_mostly_readable(std::span<const DeviceFile> files, int device) {
  std::size_t damaged = 0;
  std::size_t all = 0;
  for (const DeviceFile& file : files) {
    all += file.records.size();
    for (const std::string& raw : file.records) damaged += file.damaged.count(raw);
  }
  if (damaged <= 1 || !mostly(damaged, all)) return;
  fail(Exit::garbled,
       strf("{} of the {} of {} have a wrong check, so nothing was erased", damaged, counted(all, "record"),
            device_name(device)),
       "Check DATA_BITS, PARITY and CHECK in [formula]");
}

}  // namespace shopwire::formula
