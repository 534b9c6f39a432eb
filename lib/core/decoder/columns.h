/* A parity-check matrix by columns. */
#pragma once
#include "code/code.h"

typedef struct {
    uint32_t *start;      /* columns + 1 indices into the other two */
    uint32_t *edge, *row; /* rising within a column */
} plc_columns;

/* The caller checks the pool. */
plc_columns plc_columns_of(const plc_matrix *matrix, plc_pool *pool);
