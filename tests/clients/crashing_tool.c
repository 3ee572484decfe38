/* Stands in for a tool that crashes on Windows: this is the exit code of a stack overflow, C00000FD. */
int main(void) { return -1073741571; }
