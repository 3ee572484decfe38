#include "support/sandbox.hpp"

namespace shopwire::test {
namespace {

TEST_CASE("multicast, inside a network namespace of its own") {
  const Sandbox box;
  if (box.run("/usr/bin/unshare -rn /bin/true").code != 0) {
    // CTest reports a test that says this as skipped.
    MESSAGE("not run: this machine allows no network namespace");
    return;
  }
  box.write("PARGAT.INI", "IP_DESTI=239.77.0.1 PORT_DESTI=2003 IP_LOCAL=127.0.0.1\n");
  box.write("job.sh", strf(R"(PATH={}:/usr/sbin:/usr/bin:/sbin:/bin
ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && mkfifo ready || exit
maxima-sim --listen 239.77.0.1:2003 --interface 127.0.0.1 --sections 0,1 >ready &
read -r line <ready
sed -i 's/$/ PORT_LOCAL=2004/' PARGAT.INI
echo 'S 01 00 HOLA' | wmcaw - && wmcar S 1 0 0 - && wmcar S 0 0 0 -
kill $!
)",
                           show(built_path(""))));
  CHECK(box.ok("/usr/bin/unshare -rn /bin/sh job.sh") == strf("S 01 00 {:24}\nS 00 00 {:24}\n", "HOLA", ""));
}

}  // namespace
}  // namespace shopwire::test
