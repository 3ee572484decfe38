#include "cli/context.hpp"

#include <algorithm>
#include <utility>

#include "cli/ini_keys.hpp"

namespace shopwire::cli {
namespace {

constexpr std::size_t max_ini_size = std::size_t{1} << 20;

}  // namespace

Context::Context(const Tool& tool, Strings command_line)
    : tool_(tool), command_line_(std::move(command_line)), next_progress_(real_clock().now() + 500ms) {}

void Context::parse(const Options& options) { arguments_ = parse_arguments(options, command_line_); }

void Context::load_ini() {
  if (!searched_.empty()) return;
  auto named = option("ini").value;
  // A command line that does not parse must still be logged where its INI file says.
  const auto flag = std::find(command_line_.begin(), command_line_.end(), "--ini");
  if (!named && command_line_.end() - flag > 1) named = *(flag + 1);
  if (!named) named = environment("SHOPWIRE_INI");
  std::vector<Path> places{"PARGAT.INI", executable_folder() / "PARGAT.INI", system_config_folder() / "PARGAT.INI"};
  if (named) places = {to_path(*named)};
  for (const Path& place : places) {
    std::error_code ignored;
    searched_.push_back(show(std::filesystem::absolute(place, ignored)));
    ini_path_ = find_any_case(place);
    if (!ini_path_) continue;
    ini_ = Ini(TextFile::read(show(*ini_path_), Charset::windows1252, max_ini_size));
    return;
  }
  if (named) fail(Exit::usage, strf("the configuration file {} does not exist", *named));
}

void Context::configure() {
  load_ini();
  for (const std::string& warning : unknown_keys(ini_)) warn(warning);
  display_ = ini_.get("", "DISPLAY").flag() && !has("quiet");
  if (has("trace") || ini_.get("", "DEBUG").flag())
    trace_.open(to_path(option("trace").text("Modulcomm.log")), command());
}

void Context::use_ini(const std::string& name) {
  arguments_.options["ini"] = {name};
  searched_.clear();
  load_ini();
  for (const std::string& warning : unknown_keys(ini_)) warn(warning);
}

void Context::expect_arguments(std::size_t least, std::size_t most) const {
  if (arguments().size() >= least && arguments().size() <= most) return;
  fail(Exit::usage, arguments().size() < least ? "an argument is missing" : "there are too many arguments",
       strf("Usage: {} {}", tool_.name, tool_.usages.front()));
}

std::string Context::argument(std::size_t index, const std::string& otherwise) const {
  return index < arguments().size() ? arguments()[index] : otherwise;
}

Strings Context::option_values(std::string_view name) const {
  const auto found = arguments_.options.find(name);
  return found == arguments_.options.end() ? Strings{} : found->second;
}

Setting Context::option(std::string_view name) const {
  const Strings values = option_values(name);
  return {strf("--{}", name), values.empty() ? std::nullopt : std::optional(values.back())};
}

void Context::fail_unset(std::string_view what, std::string_view how) const {
  fail(Exit::usage,
       ini_path_ ? strf("{} is not set in {}", what, searched_.back())
                 : strf("{} is not set, and there is no PARGAT.INI; looked for {}", what, join(searched_, ", ")),
       std::string(how));
}

Path Context::beside_ini(const std::string& name) const {
  return (ini_path_ ? ini_path_->parent_path() : Path()) / to_path(name);
}

Path Context::state_folder() const {
  if (const Setting chosen = ini_.get("", "STATE_DIR")) return beside_ini(chosen.text());
  Path usual = beside_ini("shopwire-state");
  if (same_file(folder_of(usual), system_config_folder())) return system_state_folder();
  return path_exists(usual) || can_write_in(folder_of(usual)) ? usual : usual.filename();
}

Charset Context::file_charset() const {
  const Setting encoding = ini_.get("", "ENCODING");
  return require_charset(encoding.source, encoding.text("1252"));
}

std::optional<Format> Context::chosen_format() const {
  if (!has("format")) return {};
  return option("format").choice({"fixed", "csv", "json"}, Format::fixed);
}

OutputStyle Context::style(const std::string& file) const {
  return style(file, chosen_format().value_or(format_implied_by(file).value_or(Format::fixed)));
}

OutputStyle Context::style(const std::string& file, Format format) const {
  if (file == "-" || format != Format::fixed) return {format, Charset::utf8, "\n"};
  return {format, file_charset(), ini_.get("", "EOL").choice({"crlf", "lf"}, 0) == 0 ? "\r\n" : "\n"};
}

TextFile Context::read_text(const std::string& file, std::size_t limit) const {
  return TextFile::read(file, file_charset(), limit);
}

bool Context::displays(std::string_view file) const { return display_ && file != "-"; }

void Context::warn(std::string_view message) { note(strf("warning: {}", message)); }

void Context::note(std::string_view message) {
  if (has("quiet")) return;
  end_progress();
  write_console(Console::error, strf("{}: {}\n", tool_.name, printable(message)));
}

void Context::progress(std::size_t done, std::size_t total) {
  const Instant now = real_clock().now();
  if (now < next_progress_) return;
  next_progress_ = now + 100ms;
  if (has("quiet") || display_ || !is_terminal(Console::error)) return;
  constexpr std::size_t width = 30;
  const std::string bar =
      total == 0 ? "" : strf("[{:{}}] ", std::string(std::min(done, total) * width / total, '#'), width);
  write_console(Console::error, strf("\r{}{}{}", bar, done, total == 0 ? "" : strf(" of {}", total)));
  progress_shown_ = true;
}

void Context::end_progress() {
  if (std::exchange(progress_shown_, false)) write_console(Console::error, strf("\r{:60}\r", ""));
}

std::string Context::command() const {
  Strings shown{tool_.name};
  for (const std::string& word : command_line_) {
    // Of a password tool's arguments, only S or T and a number right after it are known to be harmless.
    const std::string last = upper(shown.back());
    const bool harmless = upper(word) == "S" || upper(word) == "T" ||
                          ((last == "S" || last == "T") && word.size() <= 2 && arguments().size() != 2);
    shown.push_back(tool_.secret_arguments && !harmless ? "***" : word);
  }
  return command_line(shown);
}

void Context::log_failure(const Error& error) {
  end_progress();
  const std::string line =
      printable(strf("{} {}: code {}{}: {}.{}", DateTime::now().iso(), command(), static_cast<int>(error.code),
                     tool_.error_detail ? strf(" ({})", tool_.error_detail(error)) : "", error.cause,
                     error.advice.empty() ? "" : " " + error.advice + "."));
  write_console(Console::error, line + '\n');
  try {
    load_ini();
  } catch (const Error&) {
    ini_ = {};
  }
  try {
    File(to_path(ini_.get("", "ERROR_FILE").text("ORDENES.ERR")), File::Mode::append).write(line + "\r\n");
  } catch (const Error& second) {
    warn(second.cause);
  }
}

}  // namespace shopwire::cli
