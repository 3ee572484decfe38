/* xgatdll3: the functions of version 3.0 of the Máxima scales' XGatDll, with that library's arguments, buffers and
 * results. It is for programs that were built against it. docs/xgatdll.md is the manual.
 *
 * dest is 'T' or 't' for a terminal and anything else for a section, and ndest its number. A buffer holds fixed-width
 * lines, each ended by CR LF, and then a zero byte. For a read, the caller provides room for all of that. */

#ifndef XGATDLL3_H
#define XGATDLL3_H

#if defined(_WIN32)
#define XGATDLL3_API int __stdcall
#elif defined(__GNUC__)
#define XGATDLL3_API __attribute__((visibility("default"))) int
#else
#define XGATDLL3_API int
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(readability-identifier-naming): these are the maker's names. */

XGATDLL3_API opensocket(const char* ipremota, int portlocal, int portdesti, int ingredients);
XGATDLL3_API closesockets(void);
/* The time-out is in milliseconds. -1 keeps a value. The last two arguments have no effect. */
XGATDLL3_API settimeouts(int timeout, int nmaxintents, int numeromaq, int traduccio);
/* Nothing is sent before the table has an entry. 100, 100, 2 is the entry for all other scales, and the address 0.0.0.0
 * empties the table. */
XGATDLL3_API AddIPRelTableEntry(int nTerm, int nSecc, int master, const char* ip);
/* With set 0 it reads the number of lines of ingredients, and with 1 it sets it. */
XGATDLL3_API ConfigNumIngre(int* lines, int set);
/* It has no effect. */
XGATDLL3_API setdebug(int first, int second, int third, int fourth);
XGATDLL3_API getver(unsigned char* buf);

/* For each kind of record: X(name of the function, the kind). */
/* clang-format off */
#define XGATDLL3_READERS(X) \
  X(car, ca) X(famr, fam) X(pldr, pld) X(plir, pli) X(prplr, prpl) X(ivar, iva) X(cbr, cb) X(fimr, fim) X(vnr, vn) \
  X(lotr, lot) X(tlotr, tlot) X(cor, co) X(acvnr, acvn) X(acplr, acpl) X(cdir, cdi) X(chor, cho) X(cmdr, cmd) \
  X(mermr, merm)
#define XGATDLL3_WRITERS(X) \
  X(caw, ca) X(famw, fam) X(pldw, pld) X(plw, pl) X(pliw, pli) X(prplw, prpl) X(ivaw, iva) X(cbw, cb) X(fimw, fim) \
  X(vnw, vn) X(lotw, lot) X(tlotw, tlot) X(cow, co)
/* clang-format on */

/* plir leaves only the last PLU of the range in buf, and pliw sends only the first line of buf. */
#define XGATDLL3_DECLARE(name, kind) XGATDLL3_API name(int dest, int ndest, int inireg, int fireg, unsigned char* buf);
XGATDLL3_READERS(XGATDLL3_DECLARE)
XGATDLL3_WRITERS(XGATDLL3_DECLARE)

/* The segment is normally 0. */
XGATDLL3_API plr(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int segment);
/* Option 1 also blanks the first line of the ingredients. */
XGATDLL3_API delplu(int dest, int ndest, int inireg, int fireg, int option);
/* Kind 1 is categories, 2 slaughterhouses, 3 butchering halls, and any other breeds. */
XGATDLL3_API bobr(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int kind);
XGATDLL3_API bobw(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int kind);
XGATDLL3_API relr(int dest, int ndest, unsigned char* buf);
XGATDLL3_API relw(int dest, int ndest, unsigned char* buf);
XGATDLL3_API taramr(int dest, int ndest, int reg, unsigned char* buf);
XGATDLL3_API taramw(int dest, int ndest, int reg, unsigned char* buf);
/* One page of the scale's settings, from 1 to 11. */
XGATDLL3_API cfgmr(int dest, int ndest, int page, unsigned char* buf);
/* Any option but 0 also blocks new entries. */
XGATDLL3_API clrcmd(int dest, int ndest, int option);
XGATDLL3_API clrmerm(int dest, int ndest, int option);

XGATDLL3_API labelr(int dest, int ndest, int label, const char* file);
XGATDLL3_API labelw(int dest, int ndest, int label, const char* file);
XGATDLL3_API label_er(int dest, int ndest, int label);
XGATDLL3_API logor(int dest, int ndest, const char* file);
XGATDLL3_API logow(int dest, int ndest, const char* file);
XGATDLL3_API formr(int dest, int ndest, const char* file);
XGATDLL3_API formw(int dest, int ndest, const char* file);

/* Mode 0 leaves the last line of the range in buf, which needs 115 bytes; past the last line it returns 8. Mode 1
 * ignores the range and buf: it appends all lines to XGATDLL-TICKETS.ASC, and erases them. */
XGATDLL3_API totik(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int mode);
/* As totik, with each line's text. buf needs 154 bytes. */
XGATDLL3_API totikt(int dest, int ndest, int inireg, int fireg, unsigned char* buf, int mode);
/* The number of ticket lines. */
XGATDLL3_API NLinVolcToRead(int dest, int ndest, int* lines);
XGATDLL3_API bloq(int dest, int ndest);
XGATDLL3_API clrgt(int dest, int ndest, int option);
XGATDLL3_API pass(int dest, int ndest, const char* password);

/* NOLINTEND(readability-identifier-naming) */

#ifdef __cplusplus
}
#endif

#endif
