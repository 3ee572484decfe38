/* A back-office program in miniature. Usage: xgatdll_client ADDRESS PORT < calls
 *
 * A call is a line: FUNCTION DEST NDEST FIRST LAST OPTION INGREDIENTS BUFFER, with the buffer in hex or as "-".
 * For each it prints the return value, and the buffer afterwards in hex. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "xgatdll.h"

static unsigned char buffer[1 << 16];

static int call(const char* name, int dest, int ndest, int first, int last, int option) {
#define CALL(function, ...) \
  if (strcmp(name, #function) == 0) return function(dest, __VA_ARGS__);
#define READER(reader, kind) CALL(reader, ndest, first, last, buffer)
#define BOTH(reader, writer, kind) READER(reader, kind) READER(writer, kind)
#define WITH_BUFFER(a, b) CALL(a, ndest, buffer) CALL(b, ndest, buffer)
  /* clang-format off */
  XGATDLL_WRITABLE(BOTH)
  XGATDLL_READ_ONLY(READER)
  READER(plw, pl)
  CALL(plr, ndest, first, last, buffer, option)
  CALL(bobr, ndest, first, last, buffer, option)
  CALL(bobw, ndest, first, last, buffer, option)
  CALL(totik, ndest, first, last, buffer, option)
  CALL(delplu, ndest, first, last, option)
  CALL(clrcmd, ndest, first)
  CALL(clrmerm, ndest, first)
  CALL(clrgt, ndest, first)
  CALL(bloq, ndest)
  CALL(pass, ndest, buffer)
  WITH_BUFFER(relr, relw) WITH_BUFFER(labelr, labelw) WITH_BUFFER(labeler, label_er)
  WITH_BUFFER(logor, logow) WITH_BUFFER(formr, formw)
      /* clang-format on */
      if (strcmp(name, "settimeouts") == 0) return settimeouts(first, last, -1, 2);
  if (strcmp(name, "route") == 0) return AddIPRelTableEntry(first, ndest, option, (const char*)buffer);
  if (strcmp(name, "error") == 0) return xgat_last_error((char*)buffer, first);
  if (strcmp(name, "null") == 0) return car(dest, ndest, first, last, NULL);
  if (strcmp(name, "closed") == 0) return closesockets() + bloq(dest, ndest);
  return -1;
}

int main(int argc, char** argv) {
  static char hex[1 << 13];
  char name[32];
  char dest;
  int ndest, first, last, option, ingredients;
  if (argc != 3) return 2;
  while (scanf("%31s %c %d %d %d %d %d %8191s", name, &dest, &ndest, &first, &last, &option, &ingredients, hex) == 8) {
    size_t size = 0;
    for (unsigned byte; hex[0] != '-' && sscanf(hex + 2 * size, "%2x", &byte) == 1;)
      buffer[size++] = (unsigned char)byte;
    buffer[size] = 0;
    if (opensocket(argv[1], 0, atoi(argv[2]), ingredients) != 0) return 1;
    printf("%d ", call(name, dest, ndest, first, last, option));
    for (const unsigned char* byte = buffer; *byte != 0; ++byte) printf("%02X", *byte);
    printf("\n");
    if (closesockets() != 0) return 1;
  }
  return 0;
}
