#include "dct/settings.hpp"

#include "base/format.hpp"
#include "records/file_settings.hpp"

namespace shopwire::dct {

Settings read_settings(const Config& config, std::optional<Duration> timeout) {
  return {config.unless_given(timeout, keys().timeout), config.get(keys().retries),
          static_cast<std::size_t>(config.get(keys().frame_size))};
}

TransactionShape read_transaction_shape(const Config& config, bool sequence) {
  return {static_cast<std::size_t>(config.get(keys().stamp_digits)), sequence || config.get(keys().sequence),
          static_cast<std::size_t>(config.get(keys().data_width))};
}

Judge read_judge(const Config& config, Reporter& reporter, JudgeChoice chosen) {
  const std::string source = chosen.program ? "--answer-program" : config.source_of(keys().answer_program);
  if (!chosen.list && !chosen.program) {
    chosen.program = config.get(keys().answer_program);
    if (const auto list = config.get(keys().answer_list)) chosen.list = show(config.beside_ini(*list));
  }
  if (chosen.list && chosen.program) fail(Exit::usage, "answers come from either a list or a program");
  if (chosen.list) return list_judge(*chosen.list, FileSettings(config, {}).charset(), reporter);
  if (!chosen.program) return default_judge(reporter);
  const Path as_file = to_path(*chosen.program);
  const Strings command =
      path_exists(as_file) ? Strings{show(std::filesystem::absolute(as_file))} : command_words(*chosen.program);
  if (command.empty()) fail(Exit::usage, strf("{} names no program", source));
  return program_judge(command, config.get(keys().answer_timeout), reporter);
}

}  // namespace shopwire::dct
