/* Why a value or a file was not taken. It is kept and not printed, since only the caller knows the
 * place that it came from, and whether it ends the command. */
#ifndef RTM_COMMON_REFUSAL_H
#define RTM_COMMON_REFUSAL_H

#include "allocation.h"
#include "common/terminal/report.h"

/* A function that takes one and returns false or NULL has filled it in. */
typedef struct Refusal {
    DSPError failure; /* set if the input is not to blame */
    bool has_path;    /* the text starts with one */
    char text[2048];
} Refusal;

__attribute__((format(printf, 2, 3))) void refusal_write(Refusal *refusal, const char *format, ...);
#define refuse(...) (refusal_write(__VA_ARGS__), false)

/* Puts "PLACE: " before the text. Always false. */
bool refusal_locate(Refusal *refusal, const char *place);

/* The same for a step of a path, so that "bands" and "0.db" make "bands.0.db: ". */
bool refusal_locate_part(Refusal *refusal, const char *name);

/* Whether a call of librtm succeeded. */
bool refusal_check_call(Refusal *refusal, DSPError error);

/* Make no other call of librtm before this. */
Status refusal_report(const Refusal *refusal);

#endif
