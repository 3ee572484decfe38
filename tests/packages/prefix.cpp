#include "packages/prefix.hpp"

namespace shopwire::test {

Wine::Wine() {
  home_.environment = {"WINEPREFIX=" + show(home_.path("prefix")),
                       "HOME=" + show(home_.path("")),
                       "WINEDEBUG=-all",
                       "WINEDLLOVERRIDES=mscoree,mshtml=",
                       "LANG=C.UTF-8",
                       "PATH=/usr/bin:/bin",
                       "WINEPATH=Z:" + replace_all(show(tools()), "/", "\\")};
  make_folder(home_.path("prefix"));
  // Wine's background programs must not inherit a test's pipes. Its server opens all files, so file modes must count
  // there.
  home_.write("start.sh", strf("unzip -q \"$1\"/*.zip && mv shopwire-* 'Archivos de programa' && exec >log 2>&1 && "
                               "{} wineserver -p && wine wineboot -i",
                               join(obeying_file_modes(), " ")));
  home_.ok(strf("/bin/sh start.sh \"{}\"", shopwire::environment("SHOPWIRE_DIST").value_or(show(source_path("dist")))));
}

void Wine::map_port(std::string_view name, const Path& device) const {
  const Path link = home_.path("prefix/dosdevices") / lower(name);
  std::filesystem::remove(link);
  std::filesystem::create_symlink(follow_link(device), link);
}

void Wine::run_job(Sandbox& box, const Path& job, int code) const {
  box.environment = environment();
  box.write("job.bat", read_file(job));
  const Result result = box.run("/usr/bin/wine cmd /c job.bat .");
  CHECK_MESSAGE(result.code == code, result.out, result.err);
}

const Wine& wine() {
  static const Wine instance;
  return instance;
}

}  // namespace shopwire::test
