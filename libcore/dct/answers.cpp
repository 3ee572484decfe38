#include "dct/answers.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <utility>

#include "base/format.hpp"
#include "dct/frame.hpp"
#include "dct/value_list.hpp"

namespace shopwire::dct {
namespace {

constexpr std::size_t display_width = 40;
/// The DLE that marks a secure magnetic badge, as a transaction shows it.
constexpr std::string_view secure_badge = "\\x10";

struct AnswerList {
  std::map<std::string, std::string> messages;
  std::filesystem::file_time_type changed;

  void read(const std::string& file, Charset legacy, Reporter& reporter) {
    std::error_code ignored;
    const auto time = std::filesystem::last_write_time(find_any_case(to_path(file)).value_or(Path()), ignored);
    if (time == changed && !messages.empty()) return;
    std::map<std::string, std::string> fresh;
    for (ListEntry& entry : read_value_list(open_table(file, {.legacy = legacy, .legacy_is_certain = true}, reporter),
                                            {.has_messages = true}, reporter))
      fresh[entry.value] = std::move(entry.message);
    if (fresh.empty() && time != changed) {
      reporter.warn(messages.empty() ? strf("{} is empty, so everybody is refused", file)
                                     : strf("{} has been emptied; the last list stays in use. To refuse everybody, "
                                            "leave one value in it that nobody has",
                                            file));
    }
    if (!fresh.empty()) messages = std::move(fresh);
    changed = time;
  }
};

}  // namespace

std::string Verdict::body() const {
  const std::string text =
      message.empty() ? (accepted ? "OK" : "REFUSED") : replace_all(mask_controls(message), "@", " ");
  return (accepted ? "B0#" : "C1#") + encode_lossy(text, Charset::cp850).substr(0, display_width) + rs;
}

Judge default_judge(Reporter& reporter) {
  return [&reporter](char address, const Transaction& transaction) {
    if (transaction.type != Transaction::Type::validation) return Verdict{true, {}};
    reporter.warn(strf("terminal {} asked to validate {}, which is refused: there is no ANSWER_LIST or ANSWER_PROGRAM",
                       address, quote(transaction.data)));
    return Verdict{false, {}};
  };
}

Judge list_judge(const std::string& file, Charset legacy, Reporter& reporter) {
  const auto list = std::make_shared<AnswerList>();
  list->read(file, legacy, reporter);
  return [=, &reporter](char /*address*/, const Transaction& transaction) {
    if (const auto error = failure_of([&] { list->read(file, legacy, reporter); }))
      reporter.warn(error->cause + "; the last list stays in use");
    const std::string_view data = transaction.data;
    const auto found =
        list->messages.find(std::string(trim(data.substr(data.starts_with(secure_badge) ? secure_badge.size() : 0))));
    return found == list->messages.end() ? Verdict{false, {}} : Verdict{true, found->second};
  };
}

Judge program_judge(const Strings& command, Duration limit) {
  return [=](char address, const Transaction& transaction) {
    Strings call = command;
    call.insert(call.end(), {transaction.type == Transaction::Type::validation ? "validation" : "transaction",
                             std::string{address}, transaction.function, transaction.data});
    const auto no_answer = [](std::string why) { return Verdict{false, "NO ANSWER", std::move(why)}; };
    try {
      const auto result = run_program(call, limit);
      if (!result) return no_answer(strf("{} did not answer within {:g} s", command[0], to_seconds(limit)));
      if (result->crashed) return no_answer(strf("{} crashed, with code {}", command[0], result->exit_code));
      // An interpreter ends with code 1 after a fault, as a program does that refuses.
      if (const Strings lines = split(trim(decode_file(result->errors)), '\n');
          result->exit_code != 0 && result->output.empty() && !lines.front().empty()) {
        const auto last =
            std::find_if(lines.rbegin(), lines.rend(), [](const std::string& line) { return !line.empty(); });
        return Verdict{false, {}, strf("{} failed with code {}: {}", command[0], result->exit_code, *last)};
      }
      return Verdict{result->exit_code == 0, split(decode_file(result->output), '\n').front()};
    } catch (const Error& error) {
      return no_answer(error.cause);
    }
  };
}

}  // namespace shopwire::dct
