#include "memory/pool.h"

#include <stdlib.h>
#include <string.h>

struct plc_pool_block {
    struct plc_pool_block *older;
};

void *plc_pool_take(plc_pool *pool, size_t count, size_t size)
{
    struct plc_pool_block *block = NULL;
    /* calloc and not aligned_alloc: pages that are never touched then cost no memory. */
    if (!pool->failed && (size == 0 || count <= SIZE_MAX / 2 / size))
        block = calloc(plc_divide_up(count * size, PLC_ALIGNMENT) + 1, PLC_ALIGNMENT);
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    block->older = pool->newest;
    pool->newest = block;
    return (char *)block + (PLC_ALIGNMENT - (uintptr_t)block % PLC_ALIGNMENT);
}

char *plc_pool_copy_text(plc_pool *pool, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = PLC_TAKE(pool, size, char);
    return copy ? memcpy(copy, text, size) : NULL;
}

void plc_pool_free(plc_pool *pool)
{
    struct plc_pool_block *block = pool->newest;
    *pool = (plc_pool){0};
    while (block) {
        struct plc_pool_block *older = block->older;
        free(block);
        block = older;
    }
}

void *plc_object_new(size_t size)
{
    plc_pool pool = {0};
    plc_pool *object = plc_pool_take(&pool, 1, size);
    if (object)
        *object = pool;
    return object;
}
