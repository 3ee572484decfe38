#include "store/state.hpp"

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {

std::string escape_value(std::string_view text) {
  std::string escaped;
  for (const std::uint8_t byte : bytes_of(text)) {
    if (byte < 0x20 || byte == '%' || byte == '=') {
      escaped += strf("%{:02X}", byte);
    } else {
      escaped += static_cast<char>(byte);
    }
  }
  return escaped;
}

std::optional<std::string> unescape_value(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '%') {
      plain += text[i];
      continue;
    }
    const auto byte = from_hex(text.substr(i + 1, 2));
    if (!byte || byte->size() != 1) return {};
    plain += chars_of(*byte);
    i += 2;
  }
  return plain;
}

std::string version_line(std::string_view kind) { return strf("shopwire-{} 1\n", kind); }

void take_version_line(std::string_view& text, std::string_view kind) {
  const std::string expected = version_line(kind);
  if (!text.starts_with(expected)) {
    fail(Exit::usage, strf("it begins with {}, not 'shopwire-{} 1'", quote(text.substr(0, text.find('\n'))), kind),
         "If a later release of shopwire wrote it, use that release");
  }
  text.remove_prefix(expected.size());
}

std::string state_entry(std::string_view key, std::string_view value) {
  return escape_value(key) + '=' + escape_value(value);
}

bool read_state_entry(std::string_view entry, State& state) {
  const std::size_t equals = entry.find('=');
  if (equals == std::string_view::npos) return false;
  const auto key = unescape_value(entry.substr(0, equals));
  const auto value = unescape_value(entry.substr(equals + 1));
  if (key && value) state[*key] = *value;
  return key && value;
}

State parse_state(std::string_view text, std::string_view kind) {
  take_version_line(text, kind);
  State state;
  for (const std::string& line : split(text, '\n')) {
    if (!line.empty() && !read_state_entry(line, state)) fail(Exit::usage, strf("the line {} is damaged", quote(line)));
  }
  return state;
}

State load_state(const Path& path, std::string_view kind) {
  if (!file_info(path)) return {};
  // A copy made on Windows may have gained carriage returns.
  return at_place(show(path), [&] { return parse_state(replace_all(read_file(path), "\r", ""), kind); });
}

std::string state_text(const State& state, std::string_view kind) {
  std::string text = version_line(kind);
  for (const auto& [key, value] : state) text += state_entry(key, value) + '\n';
  return text;
}

void save_state(const Path& path, const State& state, std::string_view kind) {
  make_folder(folder_of(path));
  write_file(path, state_text(state, kind));
}

std::string value_of(const State& state, std::string_view key) {
  const auto found = state.find(key);
  return found == state.end() ? "" : found->second;
}

}  // namespace shopwire
