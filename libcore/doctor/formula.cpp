#include "doctor/doctor.hpp"
#include "doctor/line_search.hpp"
#include "formula/file_names.hpp"
#include "formula/misreading.hpp"
#include "formula/passes.hpp"
#include "formula/settings.hpp"

// A device may note each record that is acknowledged in a download, and a satellite may even forget it. So the doctor
// reads only a terminal's current records, and the first frames of a download.

namespace shopwire::doctor {
// The families use the same names, and this folder may be compiled as one unit.
namespace of_formula {
namespace {

using namespace formula;

/// Enough for an answer with the longest pause between its characters that the manuals allow.
constexpr Duration slowest_answer = 20s;
constexpr int most_records = 60;

/// What a device has said, and with which settings.
struct Device {
  int address = 0;
  Settings settings;
  std::optional<Error> failure{};
  std::optional<std::string> state{};
  std::string model{};
  std::optional<Duration> each_character{};  ///< Set if TIMEOUT is too short for it.
  std::string open_file{};
  std::optional<DeviceFile> current{};  ///< Nothing if it does not give its current records.
  std::optional<DeviceFile> heading{};  ///< Of the file that is collected. It may have the first record.
  bool gives_files = false;
  std::string likely_name{};
};

/// As result_or(), but a device that is too slow must be asked anew.
template <typename Work>
auto if_it_can(const Work& work) {
  return result_or<Work, std::optional<std::invoke_result_t<Work>>>(
      {}, work, [](const Error& error) { return concerns_one_device(error) && error.kind != Failure::too_slow; });
}

void greet(Exchange& exchange, Device& device) {
  const int address = device.address;
  const auto ask_state = [&] { return exchange.send(address, Command::state); };
  const bool must_tell = is_satellite(address);
  device.state = must_tell ? ask_state() : device.settings.reset_index ? if_it_can(ask_state) : std::nullopt;
  const auto ask_model = [&] { return exchange.send(address, Command::model); };
  device.model = device.state ? if_it_can(ask_model).value_or("") : ask_model();
  const bool is_clear = device.state == Status::running || device.state == Status::stopped;
  if (!is_clear && (must_tell || device.settings.reset_index)) device.state = if_it_can(ask_state);
}

void read_files(Exchange& exchange, Device& device, const std::string& name) {
  const int address = device.address;
  if (device.settings.reset_index && device.state) {
    device.open_file = if_it_can([&] { return open_file_name(exchange, address); }).value_or("");
    device.current =
        if_it_can([&] { return current_file(exchange, address, device.each_character ? 3 : most_records); });
  }
  const auto is_heading = [&](std::string_view frame) {
    const std::string found = name_without_number(file_for(frame, device.settings).name);
    return (!device.current || device.current->records.empty()) && (found == name || found == device.open_file);
  };
  const auto frames = if_it_can([&] {
    return exchange.peek(address, body_of(Command::download, name.empty() ? "*" : padded_name(name)), is_heading);
  });
  device.gives_files = frames && (frames->front() == Status::no_file || !is_complaint(frames->front()));
  if (!device.gives_files) return;
  if (frames->front() == Status::no_file && !name.empty())
    device.likely_name = likely_file_name(exchange, address, name);
  if (!meaning_of(frames->front()).empty()) return;
  device.heading = file_for(frames->front(), device.settings);
  if (frames->size() > 1 && meaning_of(frames->back()).empty()) device.heading->records = {frames->back()};
}

/// Tries each kind of check, and far more time if the device turns out to be slow.
void read_device(Line& line, Device& device, const std::optional<std::string>& name) {
  const auto attempt = [&](const Settings& settings) {
    Device fresh{.address = device.address, .settings = settings};
    Exchange exchange(line, settings);
    fresh.failure = failure_of(
        [&] {
          greet(exchange, fresh);
          if (settings.timeout == slowest_answer) {
            const Instant start = line.clock().now();
            const std::string answer = exchange.send(fresh.address, fresh.state ? Command::state : Command::model);
            fresh.each_character =
                (line.clock().now() - start) / std::ssize(encode_frame({fresh.address, answer}, settings.check));
          }
          if (name) read_files(exchange, fresh, *name);
        },
        concerns_one_device);
    return fresh;
  };
  const Settings ours = device.settings;
  for (const Check check : {ours.check, Check::sum, Check::exclusive_or, Check::none}) {
    if (device.failure && check == ours.check) continue;
    Settings settings = ours;
    settings.check = check;
    settings.retries = device.failure ? 0 : std::max(ours.retries, 1);
    Device found = attempt(settings);
    if (found.failure && found.failure->kind == Failure::too_slow) {
      line.discard(600ms, slowest_answer);
      settings.timeout = slowest_answer;
      settings.retries = 0;
      found = attempt(settings);
    }
    if (!found.failure || !device.failure) device = found;
    if (!device.failure) return;
  }
}

class Report {
 public:
  Report(const Config& config, const Device& device, const Settings& ours, Checkup& checkup)
      : config_(config), device_(device), ours_(ours), checkup_(checkup), section_(device_name(device.address)) {}

  void report() {
    checkup_.compare("check", "its frames fit CHECK=" + checks().show(device_.settings.check),
                     {Need::of(keys().check, device_.settings.check, ours_.check)});
    report_pace();
    report_state();
    if (is_satellite(device_.address)) {
      checkup_.unknown("records",
                       "a satellite may forget what it sends, so none was read. The first download checks DIGIT_ORDER "
                       "and SOURCE_BYTE before it erases anything");
      return checkup_.unknown("changes",
                              "reading cannot show what an erase takes, the unit of its timings, or whether immediate "
                              "mode needs IMMEDIATE_ACK");
    }
    report_files();
    report_headings();
    report_digits();
    checkup_.unknown(
        "changes",
        "reading cannot show what an erase takes, whether it remembers what it has sent, how it takes tables and "
        "programs, or whether another terminal has its address. The jobs look before and after they erase");
  }

 private:
  Need own_need(const AnyKey& key, const std::string& value) const { return {section_, std::string(key.name), value}; }

  void report_pace() {
    constexpr int long_frame = 100;
    if (!device_.each_character) return checkup_.right("pace", "its answers come within TIMEOUT");
    const Duration needed =
        std::chrono::ceil<std::chrono::seconds>(std::max(*device_.each_character * long_frame, 2 * ours_.timeout));
    checkup_.wrong("pace", strf("it takes {:.0f} ms for each character", 1000 * to_seconds(*device_.each_character)),
                   {Need::of(keys().timeout, needed, ours_.timeout)});
  }

  void report_state() {
    const std::string model =
        device_.model.empty() || is_complaint(device_.model) ? "it" : "this " + quote(device_.model);
    const std::string state = device_.state.value_or("");
    if (state == Status::running || state == Status::stopped)
      return checkup_.right("state", strf("{} says {}: {}", model, state, meaning_of(state)));
    if (!ours_.reset_index && !is_satellite(device_.address))
      return checkup_.right("state", model + " answers, and RESET_INDEX=0 keeps us from asking its state");
    if (!is_satellite(device_.address) && (state.empty() || state == Status::refused))
      return checkup_.wrong("state", model + " answers, but not the request for its state",
                            {own_need(own_.reset_index, "0")});
    const std::string_view meaning = meaning_of(state);
    checkup_.wrong(
        "state",
        strf("{} says {}: {}. {}", model, quote(state), meaning.empty() ? "the manuals do not list that" : meaning,
             state == Status::not_set_up ? "Run formula-setup" : "Switch it off and on, and run the doctor again"));
  }

  void report_files() {
    const std::string name = config_.get(own_.name, section_).value_or("");
    const std::string table = config_.get(own_.table, section_).value_or("");
    const std::string& likely = device_.likely_name;
    const std::string open = device_.open_file.empty() ? "" : strf("; its open file is {}", quote(device_.open_file));
    if (!device_.gives_files) {
      return checkup_.wrong(
          "files", name.empty()
                       ? "it does not answer a download of all files. Set NAME to its file, such as FORMULA734"
                       : strf("it does not answer a download of {}. Check NAME, with its capitals", quote(name)));
    }
    if (!likely.empty() && likely != name && !names_table(table, likely)) {
      const std::string text = strf("it has no file {}, but has {}", quote(name), quote(likely));
      if (upper(likely) == upper(name)) return checkup_.wrong("files", text, {own_need(own_.name, likely)});
      // The poller erases the file that NAME names, and this one may be a table.
      if (device_.current && !device_.current->records.empty()) {
        return checkup_.wrong("files", strf("{0}, whose records no job collects. Give it NAME={1} if they are scans, "
                                            "or TABLE={1} if they are articles",
                                            text, likely));
      }
      return checkup_.unknown("files", text + ". If it has scans now, correct NAME to the file that holds them");
    }
    if (!device_.heading && !name.empty())
      return checkup_.unknown(
          "files", strf("it has no file {} now{}. Scan something, and run the doctor again", quote(name), open));
    if (!name.empty()) return checkup_.right("files", strf("it has the file {}{}", quote(name), open));
    const bool has_name = device_.heading && !heading_is_record(*device_.heading);
    checkup_.right("files", strf("it answers a download of all files{}{}",
                                 has_name ? ", which begins with " + quote(device_.heading->name) : "", open));
  }

  void report_headings() {
    if (!device_.heading) return checkup_.unknown("headings", "it sent no file, so there is none to check");
    const DeviceFile& heading = *device_.heading;
    const Strings records = device_.current ? device_.current->records : Strings{};
    if (heading_is_record(heading) || (!records.empty() && file_for(records.front(), ours_).name == heading.name)) {
      Need need = own_need(keys_of<DeviceKeys>().by_record, "record");
      if (config_.get(keys_of<DeviceKeys>().by_record, section_)) need.state = Need::State::met;
      return checkup_.compare(
          "headings",
          "it sends none, so formula-poll works only with ERASE=1, record by record; formula-download needs --current",
          {need});
    }
    if (!heading.promised) return checkup_.right("headings", strf("no count is taken from {}", quote(heading.name)));
    const std::string text = strf("{} promises {}", quote(heading.name), counted(*heading.promised, "record"));
    const bool is_whole = heading.name == device_.open_file && !records.empty() &&
                          std::ssize(records) < (device_.each_character ? 3 : most_records);
    if (is_whole && *heading.promised == records.size())
      return checkup_.right("headings", text + ", and has them", {Need::of(keys().heading_count, true, true)});
    const std::string bytes = join(records, "");
    const bool counts_bytes = *heading.promised + 2 * records.size() >= bytes.size() &&
                              *heading.promised > 2 * records.size() &&
                              *heading.promised <= decompress(bytes, ours_.order).size() + 2 * records.size();
    if (is_whole && counts_bytes)
      return checkup_.wrong("headings", strf("{} and has {}, so its number counts bytes", text, records.size()),
                            {Need::of(keys().heading_count, false, true)});
    checkup_.unknown(
        "headings",
        text + ", which reading cannot confirm. A download counts them, and names HEADING_COUNT if they differ");
  }

  void report_digits() {
    Strings records = device_.current ? device_.current->records : Strings{};
    if (records.empty() && device_.heading) records = device_.heading->records;
    if (records.empty()) {
      return checkup_.unknown(
          "digit order",
          device_.current
              ? "it shows no record. Scan three EAN barcodes, and run the doctor again"
              : "it shows records only in a download. The first one checks DIGIT_ORDER before it erases anything");
    }
    const std::array files{DeviceFile{{}, {}, records}};
    const auto suspicion = suspect_reading(device_.address, files, ours_);
    if (suspicion && suspicion->is_firm) {
      const Strings setting = split(suspicion->setting, '=');
      return checkup_.wrong("digit order", suspicion->misreading.symptom,
                            {{"formula", setting.front(), setting.back()}});
    }
    const std::string first =
        "its first record reads " + quote(join(decode_record(device_.address, {}, records.front(), ours_).fields, "|"));
    const std::string bytes = join(records, "");
    if (is_ascii(bytes) && compress(bytes, DigitOrder::low_first) != bytes)
      return checkup_.right("digit order", "it packs no digits; " + first);
    if (evidence_in(device_.address, records, ours_) == Evidence::for_settings)
      return checkup_.right("digit order", "the EAN check digits hold; " + first,
                            {Need::of(keys().digit_order, ours_.order, ours_.order)});
    checkup_.unknown("digit order", first + ". If that is not what was scanned, change DIGIT_ORDER");
  }

  const Config& config_;
  const Device& device_;
  const Settings& ours_;
  Checkup& checkup_;
  std::string section_;
  const TerminalKeys& own_ = keys_of<TerminalKeys>();
};

}  // namespace
}  // namespace of_formula

void examine_formula(const Config& config, std::optional<Duration> timeout, Line& line, const std::string& port,
                     Checkup& checkup) {
  using namespace of_formula;
  const LineSettings configured = line.settings();
  const std::vector<int> addresses = configured_addresses(config);
  const auto read_all = [&] {
    std::vector<Device> devices;
    for (const int address : addresses) {
      Settings settings = read_settings(config, address, timeout);
      settings.on_answer = [&](int) { checkup.count_request(); };
      const auto name =
          is_satellite(address)
              ? std::nullopt
              : std::optional(config.get(keys_of<TerminalKeys>().name, device_name(address)).value_or(""));
      read_device(line, devices.emplace_back(Device{address, settings}), name);
    }
    return devices;
  };
  const auto any_answers = [&] {
    return std::ranges::any_of(std::span(addresses).first(std::min<std::size_t>(3, addresses.size())),
                               [&](int address) {
                                 Device device{address, read_settings(config, address, search_wait)};
                                 device.settings.retries = 0;
                                 Exchange exchange(line, device.settings);
                                 checkup.count_request();
                                 const auto failure = failure_of([&] { greet(exchange, device); }, concerns_one_device);
                                 if (failure && failure->code != Exit::silent) read_device(line, device, {});
                                 return !failure || (failure->code != Exit::silent && !device.failure);
                               });
  };
  std::vector<Device> devices = read_all();
  const bool all_failed = std::ranges::all_of(devices, [](const Device& device) { return device.failure.has_value(); });
  if (all_failed && search_line(line, at_usual_speeds(known_forms), any_answers)) devices = read_all();
  for (const Device& device : devices) {
    checkup.begin("formula", strf("{} on {}", device_name(device.address), port));
    if (device.failure) {
      if (device.failure->code != Exit::silent) checkup.note_answer();
      checkup.failed("answers", *device.failure);
      continue;
    }
    report_line(line, configured, keys(), checkup);
    const Settings ours = read_settings(config, device.address, timeout);
    Report(config, device, ours, checkup).report();
  }
}

}  // namespace shopwire::doctor
