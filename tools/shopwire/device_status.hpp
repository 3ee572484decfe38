#pragma once

#include "app/job.hpp"

namespace shopwire::app {

struct DeviceStatus {
  std::string family;
  std::string device;
  std::string place;
  std::optional<WallTime> answered{};
  std::optional<WallTime> gave_record{};
  Strings pending{};
};

/// What the state folder says about each device that PARGAT.INI sets up. It opens no port, and takes no lock.
std::vector<DeviceStatus> read_device_status(Job& job);

}  // namespace shopwire::app
