#include <grp.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "link/port_advice.hpp"

namespace shopwire {
namespace {

std::string read_or_nothing(const std::string& path) {
  return result_or("", [&] { return std::string(trim(replace_all(read_file(path), "\n", " "))); });
}

/// The process that has locked the port or, failing that, one that has it open.
std::string holder_of(const std::string& name) {
  std::error_code ignored;
  const Path device = std::filesystem::canonical(name, ignored);
  std::string holder = "another process";
  for (const std::string& id : list_folder("/proc")) {
    if (!all_digits(id) || id == std::to_string(::getpid())) continue;
    for (const std::string& descriptor : list_folder(strf("/proc/{}/fd", id))) {
      if (std::filesystem::read_symlink(strf("/proc/{}/fd/{}", id, descriptor), ignored) != device) continue;
      holder = strf("process {} ({})", id, read_or_nothing(strf("/proc/{}/comm", id)));
      if (read_or_nothing(strf("/proc/{}/fdinfo/{}", id, descriptor)).find("FLOCK") != std::string::npos) return holder;
    }
  }
  return holder;
}

std::string permission_advice(const std::string& name) {
  struct stat status {};
  if (::stat(name.c_str(), &status) != 0) return "Check the permissions of its folders";
  const group* owner = ::getgrgid(status.st_gid);
  const std::string group_name = owner != nullptr ? owner->gr_name : std::to_string(status.st_gid);
  return strf(
      "It belongs to the group {0}, with mode {1:o}. If this user is not in that group, run 'sudo usermod -aG {0} "
      "$USER' and log in again",
      group_name, status.st_mode & 0777);
}

}  // namespace

std::string existing_ports() {
  Strings ports;
  for (const std::string& name : list_folder("/sys/class/tty")) {
    // The kernel lists ttyS ports that have no hardware behind them; their type is 0.
    const std::string folder = "/sys/class/tty/" + name;
    if (path_exists(folder + "/device") && read_or_nothing(folder + "/type") != "0") ports.push_back("/dev/" + name);
  }
  for (const std::string& name : list_folder("/dev/serial/by-id")) ports.push_back("/dev/serial/by-id/" + name);
  return "Ports on this machine: " + (ports.empty() ? "none" : join(ports, ", "));
}

void fail_to_open_port(const std::string& name, int error) {
  if (error == ENOENT || error == ENXIO || error == ENODEV) {
    fail(Exit::port, strf("the port {} does not exist", name),
         "Plug the adapter in, or correct the name. " + existing_ports());
  }
  if (error == ENOTTY || error == EISDIR) fail(Exit::port, strf("{} is not a serial port", name), existing_ports());
  fail(Exit::port, strf("cannot open the port {}: {}", name, std::strerror(error)),
       (error == EACCES || error == EPERM ? permission_advice(name) + ". " : "") + existing_ports());
}

void fail_port_busy(const std::string& name, double seconds) {
  fail(Failure::in_use, Exit::port,
       strf("the port {} is still held by {} after {:g} s", name, holder_of(name), seconds),
       "Let it finish, or raise LOCK_WAIT. " + existing_ports());
}

}  // namespace shopwire
