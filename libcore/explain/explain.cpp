#include "explain/explain.hpp"

#include <map>
#include <utility>

#include "base/error.hpp"
#include "explain/family.hpp"
#include "maxima/frame.hpp"

namespace shopwire::explain {
namespace {

/// As tshark prints a field of bytes, with or without colons.
std::optional<Bytes> datagram_in(std::string_view text) {
  auto bytes = from_hex(replace_all(text, ":", ""));
  return bytes && !bytes->empty() ? bytes : std::nullopt;
}

class Explainer {
 public:
  Explainer(const TextFile& file, const Config& config, const std::function<void(const Explanation&)>& show)
      : file_(file), config_(config), show_(show) {
    begin_run("");
  }

  void run() {
    bool any_line = false;
    file_.each_line([&](std::string_view line, int number) {
      if (trim(line).empty()) return;
      any_line = true;
      if (take_mark(trim(line)) || take_frame(line) || take_stored(line) || take_datagram(line)) return;
      say({"", {}, strf("line {} is no frame: {}", number, quote(line))}, false);
    });
    release_held();
    if (!any_understood_) {
      fail(Exit::usage, strf("{} {}", file_.name, any_line ? "has no frame and no stored record" : "is empty"),
           "Give it a file from --trace, a .hex file, or what 'tshark -T fields -e udp.payload' prints");
    }
  }

 private:
  /// Nothing is shown of a file until some line of it is understood.
  void say(Explanation explanation, bool is_understood = true) {
    release_held();
    explanation.text = printable(explanation.text);
    unshown_.push_back(std::move(explanation));
    any_understood_ = any_understood_ || is_understood;
    if (!any_understood_) return;
    for (const Explanation& each : std::exchange(unshown_, {})) show_(each);
  }

  /// A tool's name begins with its family's.
  void begin_run(std::string_view tool) {
    release_held();
    families_["maxima"] = scale_family(config_, file_.name);
    families_["formula"] = formula_family(config_);
    families_["dct"] = dct_family(config_);
    families_["indicator"] = indicator_family();
    family_ = tool.starts_with("wm") || tool == "totik" ? families_["maxima"].get() : nullptr;
    for (const auto& [name, family] : families_) {
      if (tool.starts_with(name)) family_ = family.get();
    }
  }

  bool take_mark(std::string_view line) {
    if (line.starts_with(trace_run_mark)) {
      const Strings command = parse_run_line(line);
      begin_run(command.empty() ? "" : command.front());
      say({"", {}, "run: " + command_line(command)});
    } else if (line.starts_with(trace_family_mark)) {
      begin_run(line.substr(trace_family_mark.size()));
    } else if (line.starts_with(trace_exit_mark)) {
      say({"", {}, strf("exit code {}", line.substr(trace_exit_mark.size()))});
    }
    return line.starts_with('#');
  }

  void explain_frame(const std::string& time, const TracedFrame& frame) {
    const std::string_view bytes = chars_of(frame.bytes);
    for (std::string& text : family_ != nullptr ? family_->explain(frame.direction, bytes) : Strings{noise(bytes)})
      say({time, frame.direction, std::move(text)});
  }

  void release_held() {
    for (const auto& [time, frame] : std::exchange(held_, {})) explain_frame(time, frame);
  }

  /// Where the trace does not name its tool, frames are held back until one shows the family.
  bool take_frame(std::string_view line) {
    TracedFrame frame;
    if (failure_of([&] { frame = parse_frame_line(line); }) || frame.bytes.empty()) return false;
    for (const auto& [name, family] : families_) {
      if (family_ == nullptr && family->recognises(chars_of(frame.bytes))) family_ = family.get();
    }
    held_.emplace_back(words(line).front(), std::move(frame));
    if (family_ != nullptr) release_held();
    return true;
  }

  /// "TIME NAME: BYTES".
  bool take_stored(std::string_view line) {
    const std::size_t name = line.find(' ') + 1;
    const std::size_t colon = line.rfind(": ");
    const auto bytes =
        colon == std::string_view::npos || colon < name ? std::nullopt : from_hex(trim(line.substr(colon + 2)));
    if (!bytes || name == 0) return false;
    const std::string_view record = line.substr(name, colon - name);
    for (const auto& [key, family] : families_) {
      if (const auto text = family->explain_stored(record, chars_of(*bytes))) {
        say({std::string(line.substr(0, name - 1)), {}, strf("{}: {}", record, *text)});
        return true;
      }
    }
    return false;
  }

  /// tshark puts tabs between its fields. Those before the last, such as a time, are kept.
  bool take_datagram(std::string_view line) {
    const std::size_t last_field = trim_end(line).rfind('\t') + 1;
    const auto bytes = datagram_in(trim(line.substr(last_field)));
    Family& scales = *families_["maxima"];
    if (!bytes || (!any_understood_ && !scales.recognises(chars_of(*bytes)))) return false;
    const Direction direction =
        maxima::parse_reply(*bytes) || !maxima::parse_request(*bytes) ? Direction::received : Direction::sent;
    for (std::string& text : scales.explain(direction, chars_of(*bytes)))
      say({printable(trim(replace_all(line.substr(0, last_field), "\t", " "))), direction, std::move(text)});
    return true;
  }

  const TextFile& file_;
  const Config& config_;
  const std::function<void(const Explanation&)>& show_;
  std::map<std::string, std::unique_ptr<Family>> families_;
  Family* family_ = nullptr;  ///< That of the frames that follow, if it is known.
  std::vector<std::pair<std::string, TracedFrame>> held_;
  std::vector<Explanation> unshown_;
  bool any_understood_ = false;
};

}  // namespace

void explain_file(const TextFile& file, const Config& config, const std::function<void(const Explanation&)>& show) {
  Explainer(file, config, show).run();
}

}  // namespace shopwire::explain
