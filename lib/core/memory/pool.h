/* An object's allocations, checked once and freed together. */
#pragma once
#include "status/fail.h"

#define PLC_ALIGNMENT 64 /* bytes: a cache line, and the widest vector */

/* Starts as all zeros. It may live inside the object whose memory it holds. */
typedef struct {
    struct plc_pool_block *newest;
    bool failed;
} plc_pool;

/* Zeroed and aligned, with the size rounded up to PLC_ALIGNMENT so that a last vector may run
 * over. On failure it returns NULL, and plc_pool_check fails from then on. */
void *plc_pool_take(plc_pool *pool, size_t count, size_t size);
char *plc_pool_copy_text(plc_pool *pool, const char *text);
void plc_pool_free(plc_pool *pool);

#define PLC_TAKE(pool, count, type) ((type *)plc_pool_take(pool, count, sizeof(type)))

static inline plcldpc_status plc_pool_check(const plc_pool *pool, plcldpc_error *err)
{
    return pool->failed ? PLC_NO_MEMORY(err) : PLCLDPC_OK;
}

/* A zeroed object whose first member is the plc_pool that owns it, or NULL. */
void *plc_object_new(size_t size);

/* The body of a create function: makes *out, a type whose first member is `plc_pool pool`, and
 * returns the status of `setup`, an expression in `self`. A failure destroys the object. */
#define PLC_CREATE(out, err, setup, destroy)                                                       \
    do {                                                                                           \
        __typeof__(*(out)) self = plc_object_new(sizeof **(out));                                  \
        const plcldpc_status created = self ? (setup) : PLC_NO_MEMORY(err);                        \
        if (created != PLCLDPC_OK) {                                                               \
            destroy(self);                                                                         \
            self = NULL;                                                                           \
        }                                                                                          \
        *(out) = self;                                                                             \
        return created;                                                                            \
    } while (0)

#define PLC_COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline size_t plc_min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t plc_max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline size_t plc_divide_up(size_t total, size_t part)
{
    return (total + part - 1) / part;
}
