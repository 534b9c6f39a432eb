// Parity-check matrices written out in full, with arithmetic that shares nothing with the library.
#pragma once
#include "support.h"

#include <plcldpc/code.h>

namespace qa
{
using table = std::vector<std::vector<unsigned>>;

inline table written_out(const plcldpc_code *code)
{
    const plcldpc_code_info *info = plcldpc_code_describe(code);
    const plcldpc_code_matrix matrix = plcldpc_code_get_matrix(code);
    table rows(info->m, std::vector<unsigned>(info->n));
    for (size_t row = 0; row < info->m; row++)
        for (uint32_t edge = matrix.row_start[row]; edge < matrix.row_start[row + 1]; edge++)
            rows[row][matrix.column[edge]] = matrix.element[edge];
    return rows;
}

inline std::string as_text(const table &rows)
{
    std::string text;
    for (const auto &row : rows) {
        for (const unsigned element : row)
            text += std::to_string(element) + " ";
        text += "\n";
    }
    return text;
}

// Multiplies two polynomials over GF(2), modulo a third.
inline unsigned field_product(unsigned a, unsigned b, unsigned polynomial)
{
    unsigned product = 0;
    for (; b; b >>= 1, a = std::min(2 * a, 2 * a ^ polynomial))
        product ^= b & 1 ? a : 0;
    return product;
}
} // namespace qa
