/* The builders that are too small for a file each. */
#include "code/builders.h"

plcldpc_status plc_build_uncoded(plcldpc_code *code, const plc_spec *spec, plcldpc_error *err)
{
    code->info.family = PLCLDPC_UNCODED;
    code->matrix.columns = (uint32_t)plc_spec_integer(spec, "length");
    code->matrix.row_start = PLC_TAKE(&code->pool, 1, uint32_t);
    return plc_pool_check(&code->pool, err);
}

plcldpc_status plc_build_from_base(plcldpc_code *code, plc_base base, uint32_t size,
                                   uint32_t table_size, plcldpc_error *err)
{
    int32_t shifts[PLC_BASE_COLUMNS * PLC_BASE_COLUMNS] = {0};
    for (uint32_t i = 0; i < base.rows * PLC_BASE_COLUMNS; i++) {
        const int32_t shift = base.shifts[i / PLC_BASE_COLUMNS][i % PLC_BASE_COLUMNS];
        shifts[i] = shift < 0 ? -1 : (int32_t)((uint32_t)shift * size / table_size % size);
    }
    return plc_matrix_expand(&code->pool, base.rows, PLC_BASE_COLUMNS, size, shifts, &code->matrix,
                             err);
}

/* The lines of the projective plane PG(2,16) are the cyclic shifts of a perfect difference set
 * (Singer's theorem). This one is the powers of 2 modulo 273, with 91 and 117 times them. */
plcldpc_status plc_build_projective(plcldpc_code *code, const plc_spec *spec, plcldpc_error *err)
{
    enum { POINTS = 273 };
    static const uint16_t line[] = {1,   2,   4,   8,   16,  32,  64,  91, 117,
                                    128, 137, 182, 195, 205, 234, 239, 256};
    (void)spec;
    plc_entry entries[POINTS * PLC_COUNT(line)];
    size_t count = 0;
    for (uint32_t row = 0; row < POINTS; row++)
        for (size_t i = 0; i < PLC_COUNT(line); i++)
            entries[count++] = (plc_entry){row, (row + line[i]) % POINTS, 1};
    return plc_matrix_build(&code->pool, POINTS, POINTS, entries, count, &code->matrix, err);
}
