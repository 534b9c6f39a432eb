/* A code as the encoders and decoders see it. */
#pragma once
#include "gf/gf.h"
#include "memory/pool.h"
#include <plcldpc/code.h>
#include <plcldpc/spec.h>

extern const plcldpc_kind plc_code_kind;

/* A sparse parity-check matrix, by rows. An edge is an index into `column` and `element`. */
typedef struct {
    uint32_t rows, columns, edges;
    uint32_t *row_start; /* rows + 1 edges */
    uint32_t *column;    /* rising within a row */
    uint8_t *element;    /* never 0; all 1 for a binary code */
    /* Z when the matrix is made of Z by Z circulants, else 0. Row Z*b + i then has, for each column
     * Z*c + s of row Z*b, the column Z*c + (s + i) mod Z. */
    uint32_t circulant;
} plc_matrix;

struct plcldpc_code {
    plc_pool pool;
    plcldpc_code_info info;
    plc_gf field;
    plc_matrix matrix;

    /* Which columns are what. One that is neither sent nor shortened is punctured. */
    uint32_t *sent_column; /* in the order sent */
    uint32_t sent_count;
    bool all_sent;            /* sent_column is 0, 1, ..., n - 1 */
    uint32_t *message_column; /* rising; they hold the information, and any outer code's parity */
    uint32_t message_count;
    uint32_t *shortened_column; /* known to be 0 */
    uint32_t shortened_count;
};
