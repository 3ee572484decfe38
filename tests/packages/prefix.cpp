#include "packages/prefix.hpp"

#include <map>

namespace shopwire::test {
namespace {

std::string loader_for(Bits bits) {
  return bits == Bits::sixty_four ? "/usr/bin/wine" : show(source_path("build-wine32/wine"));
}

}  // namespace

Path package_named(std::string_view ending) {
  const Path folder = to_path(environment("SHOPWIRE_DIST").value_or(show(source_path("dist"))));
  for (const std::string& name : list_folder(folder)) {
    if (name.ends_with(ending)) return folder / name;
  }
  throw std::runtime_error("run scripts/package.sh first");
}

Wine::Wine(Bits bits) : loader_(loader_for(bits)), server_(loader_ + "server") {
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
  home_.write(
      "start.sh",
      strf("unzip -q \"$1\" && mv shopwire-* 'Archivos de programa' && exec >log 2>&1 && {} {} -p && {} wineboot -i",
           join(obeying_file_modes(), " "), server_, loader_));
  home_.ok(
      strf("/bin/sh start.sh \"{}\"", show(package_named(bits == Bits::sixty_four ? "windows.zip" : "32-bit.zip"))));
}

void Wine::map_share(const Path& folder) const {
  const Path link = home_.path("prefix/dosdevices/unc/server/share");
  make_folder(folder_of(link));
  std::filesystem::remove(link);
  std::filesystem::create_directory_symlink(folder, link);
}

void Wine::map_port(std::string_view name, const Path& device) const {
  const Path link = home_.path("prefix/dosdevices") / lower(name);
  std::filesystem::remove(link);
  std::filesystem::create_symlink(follow_link(device), link);
}

void Wine::run_job(Sandbox& box, const Path& job, int code) const {
  box.environment = environment();
  box.environment.emplace_back("RETRY_WAIT=1");
  box.write("job.bat", read_file(job));
  const Result result = box.run(loader_ + " cmd /c job.bat .");
  CHECK_MESSAGE(result.code == code, result.out, result.err);
}

bool wine_runs(Bits bits) {
  if (bits == Bits::sixty_four) return true;
  Sandbox box;
  box.environment = {"PATH=/usr/bin:/bin"};
  if (count_of(box.run(loader_for(bits) + " --version").err, "Exec format error") == 0) return true;
  MESSAGE("not run for 32-bit Windows: this machine's kernel runs no 32-bit programs");
  return false;
}

const Wine& wine(Bits bits) {
  static std::map<Bits, Wine> instances;
  return instances.try_emplace(bits, bits).first->second;
}

}  // namespace shopwire::test
