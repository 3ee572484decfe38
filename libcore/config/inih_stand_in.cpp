#include "base/text.hpp"
#include "config/inih.hpp"

namespace shopwire {

int parse_ini_stream(IniReader reader, IniHandler handler, void* user, int longest_line) {
  std::string buffer(static_cast<std::size_t>(longest_line) + 3, '\0');
  std::string section;
  int first_mistake = 0;
  for (int number = 1; reader(buffer.data(), longest_line + 3, user) != nullptr; ++number) {
    const std::string_view line = trim(buffer.c_str());
    const std::size_t mark = line.starts_with('[') ? line.find(']') : line.find_first_of("=:");
    bool valid = mark != std::string_view::npos;
    if (valid && line.starts_with('[')) {
      section = line.substr(1, mark - 1);
    } else if (valid) {
      const std::string name(trim(line.substr(0, mark)));
      valid = handler(user, section.c_str(), name.c_str(), std::string(trim(line.substr(mark + 1))).c_str()) != 0;
    }
    if (!valid && first_mistake == 0) first_mistake = number;
  }
  return first_mistake;
}

}  // namespace shopwire
