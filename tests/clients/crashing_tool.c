/* Stands in for a tool that crashes on Windows: this is the exit code of an access violation. */
int main(void) { return -1073741819; }
