/* xgatdll: the functions of the Máxima scales' XGatDll, for Linux and Windows. docs/xgatdll.md is the manual.
 *
 * dest is 'S' for a section or 'T' for a terminal, and ndest its number. A buffer holds the drivers' fixed-width lines
 * in Windows-1252, each ended by CR LF, and then a zero byte. For a read, the caller provides room for all of that.
 * Every function returns 0, or one of the tools' exit codes. */

#ifndef XGATDLL_H
#define XGATDLL_H

#if defined(_WIN32)
#define XGATDLL_API int __stdcall
#elif defined(__GNUC__)
#define XGATDLL_API __attribute__((visibility("default"))) int
#else
#define XGATDLL_API int
#endif

#ifdef __cplusplus
extern "C" {
#endif

XGATDLL_API opensocket(const char* ipremota, int portlocal, int portdesti, int ingredients);
XGATDLL_API closesockets(void);
/* The same. Winsock has a function of this name, so on Windows only closesockets is declared; both are exported. */
#ifndef _WIN32
XGATDLL_API closesocket(void);
#endif
/* The time-out is in milliseconds. -1 keeps a value. The last two arguments have no effect. */
XGATDLL_API settimeouts(int timeout, int nmaxintents, int numeromaq, int traduccio);
/* 100, 100, 2 sets the route for all other scales. The address 0.0.0.0 empties the table. */
XGATDLL_API AddIPRelTableEntry(int nTerm, int nSecc, int master, const char* ip); /* NOLINT: the maker's names */

/* For each kind of record: X(name of the reader, name of the writer, the kind). */
/* clang-format off */
#define XGATDLL_WRITABLE(X) \
  X(car, caw, ca) X(famr, famw, fam) X(pldr, pldw, pld) X(plir, pliw, pli) \
  X(prplr, prplw, prpl) X(ivar, ivaw, iva) X(cbr, cbw, cb) X(fimr, fimw, fim) \
  X(vnr, vnw, vn) X(lotr, lotw, lot) X(tlotr, tlotw, tlot) X(racr, racw, rac) \
  X(cor, cow, co) X(catr, catw, cat) X(slar, slaw, sla) X(despr, despw, desp)
/* clang-format on */
#define XGATDLL_READ_ONLY(X) X(acvnr, acvn) X(acplr, acpl) X(cdir, cdi) X(chor, cho) X(cmdr, cmd) X(mermr, merm)

#define XGATDLL_DECLARE_READER(reader, kind) \
  XGATDLL_API reader(int dest, int ndest, int inireg, int fireg, unsigned char* buf);
#define XGATDLL_DECLARE_BOTH(reader, writer, kind) \
  XGATDLL_DECLARE_READER(reader, kind)             \
  XGATDLL_API writer(int dest, int ndest, int inireg, int fireg, unsigned char* buf);
XGATDLL_WRITABLE(XGATDLL_DECLARE_BOTH)
XGATDLL_READ_ONLY(XGATDLL_DECLARE_READER)

/* The segment is normally 0. Another gives that line of the ingredients. */
XGATDLL_API plr(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int segment);
XGATDLL_API plw(int dest, int ndest, int inireg, int fireg, unsigned char* buf);
/* Option 1 also blanks the first line of the ingredients. */
XGATDLL_API delplu(int dest, int ndest, int inireg, int fireg, int option);
/* Kind 0 is breeds, 1 categories, 2 slaughterhouses, 3 butchering halls. */
XGATDLL_API bobr(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int kind);
XGATDLL_API bobw(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int kind);
XGATDLL_API relr(int dest, int ndest, unsigned char* buf);
XGATDLL_API relw(int dest, int ndest, unsigned char* buf);
/* Option 1 also blocks new entries. */
XGATDLL_API clrcmd(int dest, int ndest, int option);
XGATDLL_API clrmerm(int dest, int ndest, int option);

/* buf holds a line such as "S 00 02 label02.bin", which names the label and its file. */
XGATDLL_API labelr(int dest, int ndest, unsigned char* buf);
XGATDLL_API labelw(int dest, int ndest, unsigned char* buf);
XGATDLL_API labeler(int dest, int ndest, unsigned char* buf);
XGATDLL_API label_er(int dest, int ndest, unsigned char* buf);
/* buf holds a line such as "S 01 logsup.bmp", or the file's name alone. */
XGATDLL_API logor(int dest, int ndest, unsigned char* buf);
XGATDLL_API logow(int dest, int ndest, unsigned char* buf);
XGATDLL_API formr(int dest, int ndest, unsigned char* buf);
XGATDLL_API formw(int dest, int ndest, unsigned char* buf);

/* Returns 8 when it has reached the last line. A line takes 114 bytes of buf. */
XGATDLL_API totik(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int mode);
XGATDLL_API bloq(int dest, int ndest);
XGATDLL_API clrgt(int dest, int ndest, int option);
/* buf holds the password's digits. */
XGATDLL_API pass(int dest, int ndest, unsigned char* buf);

/* Not in the maker's library: copies the words of the last failure into buf, which has room for size bytes. */
XGATDLL_API xgat_last_error(char* buf, int size);

#ifdef __cplusplus
}
#endif

#endif
