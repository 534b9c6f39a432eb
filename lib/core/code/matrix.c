#include "code/matrix.h"

plcldpc_status plc_matrix_check_size(int64_t rows, int64_t columns, int64_t edges,
                                     plcldpc_error *err)
{
    if (rows < 1 || columns < 1)
        return PLC_REFUSE(err, "a matrix cannot be %lld by %lld", (long long)rows,
                          (long long)columns);
    if (rows > PLC_MAX_NODES || columns > PLC_MAX_NODES)
        return PLC_REFUSE(err, "a matrix of %lld by %lld is over the limit of %u rows or columns",
                          (long long)rows, (long long)columns, PLC_MAX_NODES);
    if (edges > PLC_MAX_EDGES)
        return PLC_REFUSE(err, "%lld edges are over the limit of %u", (long long)edges,
                          PLC_MAX_EDGES);
    return PLCLDPC_OK;
}

static plcldpc_status allocate(plc_pool *pool, uint32_t rows, uint32_t columns, size_t edges,
                               plc_matrix *out, plcldpc_error *err)
{
    *out = (plc_matrix){.rows = rows, .columns = columns, .edges = (uint32_t)edges};
    out->row_start = PLC_TAKE(pool, (size_t)rows + 2, uint32_t);
    out->column = PLC_TAKE(pool, edges, uint32_t);
    out->element = PLC_TAKE(pool, edges, uint8_t);
    return plc_pool_check(pool, err);
}

/* A counting sort. Row r's degree is counted in row_start[r + 2]; this turns row_start[r + 1] into
 * the place of its next edge, and `append` leaves that at the row's end. */
static void open_rows(plc_matrix *matrix)
{
    for (uint32_t row = 0; row < matrix->rows; row++)
        matrix->row_start[row + 2] += matrix->row_start[row + 1];
}

static void append(plc_matrix *matrix, uint32_t row, uint32_t column, uint8_t element)
{
    const uint32_t edge = matrix->row_start[row + 1]++;
    matrix->column[edge] = column;
    matrix->element[edge] = element;
}

plcldpc_status plc_matrix_transpose(plc_pool *pool, const plc_matrix *in, plc_matrix *out,
                                    plcldpc_error *err)
{
    PLC_TRY(allocate(pool, in->columns, in->rows, in->edges, out, err));
    for (uint32_t edge = 0; edge < in->edges; edge++)
        out->row_start[in->column[edge] + 2]++;
    open_rows(out);
    for (uint32_t row = 0; row < in->rows; row++)
        for (uint32_t edge = in->row_start[row]; edge < in->row_start[row + 1]; edge++)
            append(out, in->column[edge], row, in->element[edge]);
    return PLCLDPC_OK;
}

static plcldpc_status check_degrees(const plc_matrix *matrix, const char *kind, plcldpc_error *err)
{
    const uint32_t degree = plc_matrix_max_degree(matrix);
    if (degree > PLC_MAX_DEGREE)
        return PLC_REFUSE(err, "a %s's degree of %u is over the limit of %u", kind, degree,
                          PLC_MAX_DEGREE);
    return PLCLDPC_OK;
}

static plcldpc_status sort_entries(plc_pool *pool, plc_pool *scratch, const plc_entry *entries,
                                   plc_matrix *out, plcldpc_error *err)
{
    plc_matrix by_column;
    PLC_TRY(allocate(scratch, out->columns, out->rows, out->edges, &by_column, err));
    for (size_t i = 0; i < out->edges; i++)
        by_column.row_start[entries[i].column + 2]++;
    open_rows(&by_column);
    for (size_t i = 0; i < out->edges; i++)
        append(&by_column, entries[i].column, entries[i].row, entries[i].element);
    PLC_TRY(check_degrees(&by_column, "column", err));
    PLC_TRY(plc_matrix_transpose(pool, &by_column, out, err));
    return check_degrees(out, "row", err);
}

plcldpc_status plc_matrix_build(plc_pool *pool, uint32_t rows, uint32_t columns,
                                const plc_entry *entries, size_t count, plc_matrix *out,
                                plcldpc_error *err)
{
    PLC_TRY(plc_matrix_check_size(rows, columns, (int64_t)count, err));
    *out = (plc_matrix){.rows = rows, .columns = columns, .edges = (uint32_t)count};
    plc_pool scratch = {0};
    const plcldpc_status status = sort_entries(pool, &scratch, entries, out, err);
    plc_pool_free(&scratch);
    return status;
}

plcldpc_status plc_matrix_expand(plc_pool *pool, uint32_t rows, uint32_t columns, uint32_t size,
                                 const int32_t *shifts, plc_matrix *out, plcldpc_error *err)
{
    int64_t edges = 0;
    for (size_t block = 0; block < (size_t)rows * columns; block++)
        edges += shifts[block] < 0 ? 0 : size;
    PLC_TRY(plc_matrix_check_size((int64_t)rows * size, (int64_t)columns * size, edges, err));
    plc_pool scratch = {0};
    plc_entry *entries = PLC_TAKE(&scratch, (size_t)edges, plc_entry);
    if (!entries)
        return PLC_NO_MEMORY(err);
    size_t count = 0;
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t column = 0; column < columns; column++, shifts++)
            for (uint32_t i = 0; *shifts >= 0 && i < size; i++)
                entries[count++] =
                    (plc_entry){row * size + i, column * size + ((uint32_t)*shifts + i) % size, 1};
    const plcldpc_status status =
        plc_matrix_build(pool, rows * size, columns * size, entries, count, out, err);
    plc_pool_free(&scratch);
    return status;
}

/* Whether `row` is the first row of its block, shifted within each block of columns. */
static bool continues_block(const plc_matrix *matrix, uint32_t row, uint32_t size)
{
    const uint32_t shift = row % size, degree = plc_matrix_degree(matrix, row);
    if (degree != plc_matrix_degree(matrix, row - shift))
        return false;
    const uint32_t first = matrix->row_start[row - shift], own = matrix->row_start[row];
    for (uint32_t i = 0; i < degree; i++) {
        const uint32_t column = matrix->column[first + i];
        if ((i && column / size == matrix->column[first + i - 1] / size) ||
            matrix->column[own + i] != column / size * size + (column + shift) % size ||
            matrix->element[own + i] != matrix->element[first + i])
            return false;
    }
    return true;
}

uint32_t plc_matrix_find_circulant(const plc_matrix *matrix)
{
    for (uint32_t size = matrix->rows; size > 1; size--) {
        if (matrix->rows % size || matrix->columns % size)
            continue;
        uint32_t row = 0;
        while (row < matrix->rows && continues_block(matrix, row, size))
            row++;
        if (row == matrix->rows)
            return size;
    }
    return 0;
}

uint32_t plc_matrix_max_degree(const plc_matrix *matrix)
{
    size_t degree = 0;
    for (uint32_t row = 0; row < matrix->rows; row++)
        degree = plc_max_size(degree, plc_matrix_degree(matrix, row));
    return (uint32_t)degree;
}
