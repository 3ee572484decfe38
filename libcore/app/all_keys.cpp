#include "app/all_keys.hpp"

#include "dct/keys.hpp"
#include "formula/keys.hpp"
#include "indicator/keys.hpp"
#include "maxima/keys.hpp"
#include "records/change_guard.hpp"
#include "records/file_settings.hpp"

namespace shopwire::app {

KeyGroups all_keys() {
  return {&keys_of<maxima::Keys>(),
          &keys_of<FileKeys>(),
          &keys_of<GuardKeys>(),
          &keys_of<GeneralKeys>(),
          &keys_of<maxima::TableKeys>(),
          &keys_of<formula::Keys>(),
          &keys_of<formula::DeviceKeys>(),
          &keys_of<formula::TerminalKeys>(),
          &keys_of<formula::SatelliteKeys>(),
          &keys_of<dct::Keys>(),
          &keys_of<indicator::Keys>()};
}

}  // namespace shopwire::app
