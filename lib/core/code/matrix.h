/* Sparse matrices over GF(q). */
#pragma once
#include "memory/pool.h"

#define PLC_MAX_NODES (1U << 21) /* rows, and columns */
#define PLC_MAX_EDGES (1U << 23)
#define PLC_MAX_DEGREE 4096U /* of a row, and of a column */

/* A sparse parity-check matrix, by rows. An edge is an index into `column` and `element`. */
typedef struct {
    uint32_t rows, columns, edges;
    uint32_t *row_start; /* rows + 1 edges */
    uint32_t *column;    /* rising within a row */
    uint8_t *element;    /* never 0; all 1 for a binary code */
    /* Z when the matrix is made of Z by Z blocks, each zero or a shifted identity, else 0. Row
     * Z*b + i then has, for each column Z*c + s of row Z*b, the column Z*c + (s + i) mod Z. */
    uint32_t circulant;
} plc_matrix;

typedef struct {
    uint32_t row, column;
    uint8_t element;
} plc_entry;

plcldpc_status plc_matrix_check_size(int64_t rows, int64_t columns, int64_t edges,
                                     plcldpc_error *err);
/* From `count` entries in any order. Each lies inside the matrix, and no two share a place. */
plcldpc_status plc_matrix_build(plc_pool *pool, uint32_t rows, uint32_t columns,
                                const plc_entry *entries, size_t count, plc_matrix *out,
                                plcldpc_error *err);
/* From a table of rows by columns shifts, each below `size`. A negative one is a zero block. */
plcldpc_status plc_matrix_expand(plc_pool *pool, uint32_t rows, uint32_t columns, uint32_t size,
                                 const int32_t *shifts, plc_matrix *out, plcldpc_error *err);
/* The rows of `in` need not be sorted; those of `out` are. */
plcldpc_status plc_matrix_transpose(plc_pool *pool, const plc_matrix *in, plc_matrix *out,
                                    plcldpc_error *err);
/* The largest value that `circulant` can have. */
uint32_t plc_matrix_find_circulant(const plc_matrix *matrix);
uint32_t plc_matrix_max_degree(const plc_matrix *matrix); /* of the rows */

static inline uint32_t plc_matrix_degree(const plc_matrix *matrix, uint32_t row)
{
    return matrix->row_start[row + 1] - matrix->row_start[row];
}
