/* Calls any function of a library that it loads while it runs. Usage: any_call LIBRARY < calls
 *
 * A call is a line: the function's name, or #N for its ordinal, and then its arguments. An argument is a number,
 * "null", or an x and a buffer's bytes in hex. For each call it prints the result, and the first buffer's bytes
 * afterwards. In a 32-bit program, a function that pops other arguments than it was given prints "stack". */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

enum { most_arguments = 7, buffer_size = 1 << 16 };
typedef int (*Function)(intptr_t, intptr_t, intptr_t, intptr_t, intptr_t, intptr_t, intptr_t);

static Function find(const char* library, const char* name) {
  Function function;
#ifdef _WIN32
  const FARPROC found = GetProcAddress(LoadLibraryA(library), name[0] == '#' ? MAKEINTRESOURCEA(atoi(name + 1)) : name);
#else
  void* const loaded = dlopen(library, RTLD_NOW);
  void* const found = loaded == NULL ? NULL : dlsym(loaded, name);
#endif
  memcpy(&function, &found, sizeof function);
  return function;
}

/* Returns whether the function left the stack as it should. */
static int invoke(Function function, const intptr_t* a, int count, int* result) {
#if defined(_WIN32) && !defined(_WIN64)
  intptr_t before;
  intptr_t pushed = count;
  __asm__ volatile(
      "movl %%esp, %%edi\n jecxz 2f\n 1: pushl -4(%%esi,%%ecx,4)\n loop 1b\n"
      "2: call *%%eax\n movl %%esp, %%ecx\n movl %%edi, %%esp"
      : "=a"(*result), "=&D"(before), "+c"(pushed)
      : "0"(function), "S"(a)
      : "edx", "memory", "cc");
  return pushed == before;
#else
  (void)count; /* The caller removes the arguments here, so some too many do no harm. */
  *result = function(a[0], a[1], a[2], a[3], a[4], a[5], a[6]);
  return 1;
#endif
}

int main(int argc, char** argv) {
  static char line[2 * buffer_size];
  static unsigned char buffer[buffer_size];
  if (argc != 2) return 2;
  while (fgets(line, sizeof line, stdin) != NULL) {
    intptr_t arguments[most_arguments] = {0};
    int count = 0;
    int result;
    const Function function = find(argv[1], strtok(line, " \r\n"));
    if (function == NULL) return 1;
    memset(buffer, 0, sizeof buffer);
    for (const char* word; count < most_arguments && (word = strtok(NULL, " \r\n")) != NULL; ++count) {
      arguments[count] = word[0] == 'x' ? (intptr_t)buffer : atoi(word);
      for (size_t i = 0; word[0] == 'x' && word[1 + 2 * i] != 0; ++i) {
        const char pair[] = {word[1 + 2 * i], word[2 + 2 * i], 0};
        buffer[i] = (unsigned char)strtol(pair, NULL, 16);
      }
    }
    if (!invoke(function, arguments, count, &result)) printf("stack ");
    printf("%d x", result);
    for (const unsigned char* byte = buffer; *byte != 0; ++byte) printf("%02X", *byte);
    printf("\n");
    fflush(stdout);
  }
  return 0;
}
