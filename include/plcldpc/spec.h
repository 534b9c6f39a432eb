/* Spec strings, `name` or `name:key=value,key=value`, and the tables that define them.
 *
 * Names and keys ignore letter case. A number may be a fraction (1/2) or carry k, M or G. A list's
 * items are separated by `/`. Where a kind reads files, a path stands in place of the name. */
#pragma once
#include <plcldpc/status.h>
PLCLDPC_BEGIN

typedef enum {
    PLCLDPC_KEY_INTEGER,
    PLCLDPC_KEY_REAL,
    PLCLDPC_KEY_FLAG, /* yes or no */
    PLCLDPC_KEY_CHOICE,
    PLCLDPC_KEY_LIST, /* of reals, each within the range */
    PLCLDPC_KEY_TEXT
} plcldpc_key_type;

typedef struct {
    const char *name;
    plcldpc_key_type type;
    const char *fallback; /* the default as typed; "auto" if derived; NULL if it must be given */
    const char *help;
    double min, max;     /* inclusive, for numbers and lists */
    const char *choices; /* "first|second", for a choice */
} plcldpc_key;

typedef struct {
    const char *name;
    const char *help;
    const plcldpc_key *keys;        /* ends at a NULL name; may be NULL */
    const plcldpc_key *shared_keys; /* likewise: those that it has in common with other entries */
    const void *implementation;     /* private to the library */
} plcldpc_entry;

typedef struct {
    const char *name;             /* the command's flag: "code", "noise", ... */
    const plcldpc_entry *entries; /* ends at a NULL name; the entry "file" takes the paths */
} plcldpc_kind;

/* Checks a spec and writes its one spelling, with every key, into `out`. Opens no file. */
PLCLDPC_API plcldpc_status plcldpc_spec_normalize(const plcldpc_kind *kind, const char *spec,
                                                  char *out, size_t size, plcldpc_error *err);

/* One flag of the command without its dashes, and its value: {"code", "peg1008"}. */
typedef struct {
    const char *name;
    const char *value;
} plcldpc_setting;

PLCLDPC_END
