#include <cstdint>

#include "base/bytes.hpp"
#include "base/os.hpp"
#include "fuzz/targets.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::string target = shopwire::environment("FUZZ_TARGET").value();
  shopwire::fuzz::run_target(target, shopwire::chars_of({data, size}));
  return 0;
}
