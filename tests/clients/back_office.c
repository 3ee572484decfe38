/* A Windows program that treats a collector's output as back offices do. The tests run it under Wine.
 *
 *   back_office hold FILE   keeps it open as a spreadsheet does: others may only read
 *   back_office take FILE   renames it, appends it to "imported", keeps it open with fopen, and then deletes it
 *
 * It prints "ready" once it has the file or has given up, and lets go when a file named "release" appears. */

#include <stdio.h>
#include <string.h>
#include <windows.h>

static void wait_for_release(void) {
  puts("ready");
  fflush(stdout);
  while (GetFileAttributesA("release") == INVALID_FILE_ATTRIBUTES) Sleep(2);
}

static int hold(const char* name) {
  CreateFileA(name, GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
  wait_for_release();
  return 0;
}

static int take(const char* name) {
  FILE* taken = MoveFileA(name, "taken") ? fopen("taken", "rb") : NULL;
  if (taken != NULL) {
    char line[4096];
    FILE* imported = fopen("imported", "ab");
    while (fgets(line, sizeof line, taken) != NULL && strchr(line, '\n') != NULL) fputs(line, imported);
    fclose(imported);
  }
  wait_for_release();
  if (taken == NULL) return 0;
  fclose(taken);
  return DeleteFileA("taken") ? 0 : 1;
}

int main(int argc, char** argv) {
  if (argc != 3) return 4;
  return strcmp(argv[1], "hold") == 0 ? hold(argv[2]) : take(argv[2]);
}
