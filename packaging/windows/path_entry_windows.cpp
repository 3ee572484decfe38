#include "base/windows.hpp"

// Usage: path_entry add|remove FOLDER
//
// The installer runs this to change the machine's PATH. NSIS cannot do that safely itself, because its strings end at
// 1,024 characters, and a longer PATH would be cut.

namespace shopwire {
namespace {

std::string plain_folder(std::string_view folder) {
  const std::string text = lower(trim(folder));
  return text.substr(0, text.find_last_not_of('\\') + 1);
}

bool change_path(HKEY key, bool add, const std::string& folder) {
  DWORD size = 0;
  const LONG found = RegQueryValueExW(key, L"Path", nullptr, nullptr, nullptr, &size);
  std::wstring value(size / sizeof(wchar_t) + 1, L'\0');
  if (found != ERROR_FILE_NOT_FOUND &&
      RegQueryValueExW(key, L"Path", nullptr, nullptr, reinterpret_cast<BYTE*>(value.data()), &size) != 0)
    return false;
  Strings entries = split(narrow(value.substr(0, value.find(L'\0'))), ';');
  std::erase_if(entries,
                [&](const std::string& entry) { return entry.empty() || plain_folder(entry) == plain_folder(folder); });
  if (add) entries.push_back(folder);
  value = widen(join(entries, ";"));
  size = static_cast<DWORD>((value.size() + 1) * sizeof(wchar_t));
  return RegSetValueExW(key, L"Path", 0, REG_EXPAND_SZ, reinterpret_cast<const BYTE*>(value.c_str()), size) == 0;
}

}  // namespace
}  // namespace shopwire

int main(int argc, char** argv) {
  const shopwire::Strings arguments = shopwire::program_arguments(argc, argv);
  HKEY key = nullptr;
  if (arguments.size() != 2 ||
      RegOpenKeyExW(HKEY_LOCAL_MACHINE, LR"(SYSTEM\CurrentControlSet\Control\Session Manager\Environment)", 0,
                    KEY_QUERY_VALUE | KEY_SET_VALUE, &key) != 0)
    return 1;
  const bool changed = shopwire::change_path(key, arguments[0] == "add", arguments[1]);
  RegCloseKey(key);
  return changed ? 0 : 1;
}
