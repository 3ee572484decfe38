#include "dct/settings.hpp"

#include "base/format.hpp"
#include "records/file_settings.hpp"

namespace shopwire::dct {

namespace {

/// With `beside_ini`, a word that names no file from here, but one in PARGAT.INI's folder, stands for that one.
Strings find_command(const Config& config, const std::string& text, bool beside_ini) {
  const auto find = [&](const std::string& word) -> std::optional<std::string> {
    std::error_code ignored;
    for (const Path& path : {to_path(word), beside_ini ? config.beside_ini(word) : Path()}) {
      if (std::filesystem::is_regular_file(path, ignored) || (word.starts_with(R"(\\)") && can_run(word)))
        return show(absolute_path(path));
    }
    return {};
  };
  if (const auto whole = find(text)) return {*whole};
  Strings command = command_words(text);
  for (std::string& word : command) {
    const bool is_program = &word == &command.front();
    if (is_program ? !can_run(word) : !path_exists(to_path(word))) word = find(word).value_or(word);
    if (is_program && !can_run(word)) word = find(strf("{}.exe", word)).value_or(word);
  }
  return command;
}

}  // namespace

bool answers_by_program(const Config& config, const JudgeChoice& chosen) {
  return chosen.program || (!chosen.list && config.get(keys().answer_program));
}

Settings read_settings(const Config& config, std::optional<Duration> timeout) {
  return {config.unless_given(timeout, keys().timeout), config.get(keys().retries),
          static_cast<std::size_t>(config.get(keys().frame_size))};
}

TransactionShape read_transaction_shape(const Config& config, bool sequence) {
  return {static_cast<std::size_t>(config.get(keys().stamp_digits)), sequence || config.get(keys().sequence),
          static_cast<std::size_t>(config.get(keys().data_width)), config.get(keys().punch_time)};
}

Judge read_judge(const Config& config, Reporter& reporter, JudgeChoice chosen) {
  const std::string source = chosen.program ? "--answer-program" : config.source_of(keys().answer_program);
  const bool from_ini = !chosen.list && !chosen.program;
  if (from_ini) {
    chosen.program = config.get(keys().answer_program);
    if (const auto list = config.get(keys().answer_list)) chosen.list = show(config.beside_ini(*list));
  }
  if (chosen.list && chosen.program) fail(Exit::usage, "answers come from either a list or a program");
  if (chosen.list) return list_judge(*chosen.list, FileSettings(config, {}).charset(), reporter);
  if (!chosen.program) return default_judge(reporter);
  const Strings command = find_command(config, *chosen.program, from_ini);
  if (command.empty()) fail(Exit::usage, strf("{} names no program", source));
  if (!can_run(command[0])) {
    fail(Exit::usage, strf("{} names {}, which is not there or cannot be run", source, quote(command[0])),
         "Give its whole path, or put it beside PARGAT.INI or on the PATH");
  }
  return program_judge(command, config.get(keys().answer_timeout));
}

}  // namespace shopwire::dct
