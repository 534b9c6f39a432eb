#include "decoder/columns.h"

plc_columns plc_columns_of(const plc_matrix *matrix, plc_pool *pool)
{
    const plc_columns self = {PLC_TAKE(pool, matrix->columns + 2, uint32_t),
                              PLC_TAKE(pool, matrix->edges, uint32_t),
                              PLC_TAKE(pool, matrix->edges, uint32_t)};
    if (pool->failed)
        return self;
    /* Counted two places up, so that filling moves each start to its own place. */
    for (uint32_t e = 0; e < matrix->edges; e++)
        self.start[matrix->column[e] + 2]++;
    for (uint32_t column = 0; column < matrix->columns; column++)
        self.start[column + 2] += self.start[column + 1];
    for (uint32_t row = 0; row < matrix->rows; row++) {
        for (uint32_t e = matrix->row_start[row]; e < matrix->row_start[row + 1]; e++) {
            const uint32_t at = self.start[matrix->column[e] + 1]++;
            self.edge[at] = e;
            self.row[at] = row;
        }
    }
    return self;
}
