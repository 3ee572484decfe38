#include "base/windows.hpp"

#include <aclapi.h>

#include <algorithm>
#include <array>
#include <memory>

// Who may change a file.

namespace shopwire {
namespace {

class Rights {
 public:
  explicit Rights(const Path& path) {
    std::wstring name = path.native();
    PSECURITY_DESCRIPTOR descriptor = nullptr;
    if (GetNamedSecurityInfoW(name.data(), SE_FILE_OBJECT, OWNER_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION,
                              &owner, nullptr, &list, nullptr, &descriptor) == ERROR_SUCCESS)
      memory_.reset(descriptor);
  }

  PSID owner = nullptr;
  PACL list = nullptr;

 private:
  std::unique_ptr<void, decltype(&LocalFree)> memory_{nullptr, LocalFree};
};

bool is_one_of_us(PSID who) {
  BOOL is_member = FALSE;
  return CheckTokenMembership(nullptr, who, &is_member) != 0 && is_member != 0;
}

bool stands_for_everyone(PSID who) {
  constexpr std::array groups{WinWorldSid, WinBuiltinUsersSid, WinAuthenticatedUserSid, WinInteractiveSid};
  return std::ranges::any_of(groups, [&](WELL_KNOWN_SID_TYPE group) { return IsWellKnownSid(who, group) != 0; });
}

}  // namespace

bool is_administrator() {
  alignas(SID) std::array<BYTE, SECURITY_MAX_SID_SIZE> group{};
  DWORD size = group.size();
  return CreateWellKnownSid(WinBuiltinAdministratorsSid, nullptr, group.data(), &size) != 0 &&
         is_one_of_us(group.data());
}

bool everyone_may_write(const Path& path) {
  constexpr ACCESS_MASK writing = FILE_WRITE_DATA | FILE_APPEND_DATA | WRITE_DAC | GENERIC_WRITE | GENERIC_ALL;
  const Rights rights(path);
  void* found = nullptr;
  for (DWORD index = 0; rights.list != nullptr && GetAce(rights.list, index, &found) != 0; ++index) {
    auto* const entry = static_cast<ACCESS_ALLOWED_ACE*>(found);
    const bool applies =
        entry->Header.AceType == ACCESS_ALLOWED_ACE_TYPE && (entry->Header.AceFlags & INHERIT_ONLY_ACE) == 0;
    if (applies && (entry->Mask & writing) != 0 && stands_for_everyone(&entry->SidStart)) return true;
  }
  return false;
}

bool is_own_or_roots(const Path& path) {
  if (GetFileAttributesW(path.c_str()) == INVALID_FILE_ATTRIBUTES) return false;
  if (!is_administrator()) return true;
  const Rights rights(path);
  return !everyone_may_write(path) && (rights.owner == nullptr || is_one_of_us(rights.owner) ||
                                       IsWellKnownSid(rights.owner, WinLocalSystemSid) != 0);
}

}  // namespace shopwire
