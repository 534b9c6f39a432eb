/* A cycle shorter than twice the girth is a pair of walks of half its length, which leave its
 * lowest column by different edges, never turn back, and reach one node by different edges. */
#include "code/code.h"

#include <string.h>

#define MAX_STEPS 600000000U /* of all the walks: a few seconds */
#define MAX_HALF_LENGTH 1024U

typedef struct {
    uint32_t root; /* the column, plus 1, that `walks` belongs to */
    uint32_t walks;
} tally;

typedef struct {
    const plc_matrix *side[2]; /* from columns to rows, and back */
    tally *at_node, *by_edge;
    uint32_t root, length;
    bool recording;
    int64_t cycles;
    uint64_t steps;
} counter;

static uint32_t *walks_at(const counter *self, tally *entry)
{
    if (entry->root != self->root + 1)
        *entry = (tally){self->root + 1, 0};
    return &entry->walks;
}

/* Goes on from `node`, which `done` steps reached by way of `previous`. */
static void walk(counter *self, uint32_t node, uint32_t previous, uint32_t done)
{
    const plc_matrix *side = self->side[done % 2];
    self->steps += plc_matrix_degree(side, node);
    for (uint32_t edge = side->row_start[node + 1]; edge-- > side->row_start[node];) {
        const uint32_t next = side->column[edge];
        if (self->steps > MAX_STEPS || (done % 2 && next <= self->root))
            break;
        if (next == previous)
            continue;
        if (done + 1 < self->length) {
            walk(self, next, node, done + 1);
            continue;
        }
        uint32_t *here = walks_at(self, &self->at_node[next]);
        uint32_t *same_way = walks_at(self, &self->by_edge[edge]);
        self->cycles += self->recording ? 0 : *here - *same_way;
        *here += self->recording;
        *same_way += self->recording;
    }
}

/* Counts the cycles of twice `length`. Returns false if the steps ran out. */
static bool count(counter *self, uint32_t length)
{
    const plc_matrix *by_column = self->side[0];
    memset(self->at_node, 0, plc_max_size(by_column->rows, by_column->columns) * sizeof(tally));
    memset(self->by_edge, 0, by_column->edges * sizeof(tally));
    self->steps += by_column->edges;
    self->length = length;
    self->cycles = 0;
    for (self->root = 0; self->root < by_column->rows; self->root++) {
        const uint32_t first = by_column->row_start[self->root];
        const uint32_t end = by_column->row_start[self->root + 1];
        for (uint32_t edge = first; edge < end; edge++) {
            self->recording = false;
            if (edge > first)
                walk(self, by_column->column[edge], self->root, 1);
            self->recording = true;
            if (edge + 1 < end)
                walk(self, by_column->column[edge], self->root, 1);
        }
    }
    return self->steps <= MAX_STEPS;
}

static uint32_t find_group(uint32_t *parent, uint32_t node)
{
    while (parent[node] != node)
        node = parent[node] = parent[parent[node]];
    return node;
}

static bool has_cycle(const plc_matrix *matrix, uint32_t *parent)
{
    for (uint32_t column = 0; column < matrix->columns; column++)
        parent[column] = column;
    for (uint32_t row = 0; row < matrix->rows; row++) {
        for (uint32_t edge = matrix->row_start[row] + 1; edge < matrix->row_start[row + 1];
             edge++) {
            const uint32_t group = find_group(parent, matrix->column[edge - 1]);
            const uint32_t other = find_group(parent, matrix->column[edge]);
            if (group == other)
                return true;
            parent[other] = group;
        }
    }
    return false;
}

/* By about how much the walks multiply with one more step from a node of this side. */
static double branching(const plc_matrix *side)
{
    double sum = 0;
    for (uint32_t node = 0; node < side->rows; node++)
        sum += (double)plc_matrix_degree(side, node) * plc_matrix_degree(side, node);
    return sum / side->edges - 1;
}

static plcldpc_status count_shortest(const plc_matrix *matrix, plc_pool *scratch,
                                     plcldpc_code_cycles *out, plcldpc_error *err)
{
    plc_matrix by_column;
    counter self = {.side = {&by_column, matrix}};
    self.at_node = PLC_TAKE(scratch, plc_max_size(matrix->rows, matrix->columns), tally);
    self.by_edge = PLC_TAKE(scratch, matrix->edges, tally);
    uint32_t *parent = PLC_TAKE(scratch, matrix->columns, uint32_t);
    PLC_TRY(plc_matrix_transpose(scratch, matrix, &by_column, err));
    *out = (plcldpc_code_cycles){0};
    if (!has_cycle(matrix, parent))
        return PLCLDPC_OK;
    *out = (plcldpc_code_cycles){-1, {-1, -1}};
    uint32_t length = 1;
    bool complete = true;
    while (complete && !self.cycles && length < MAX_HALF_LENGTH)
        complete = count(&self, ++length);
    if (!self.cycles)
        return PLCLDPC_OK;
    out->girth = 2 * (int)length;
    out->count[0] = complete ? self.cycles : -1;
    if ((double)self.steps * branching(self.side[length % 2]) < MAX_STEPS &&
        count(&self, length + 1))
        out->count[1] = self.cycles;
    return PLCLDPC_OK;
}

plcldpc_status plcldpc_code_count_cycles(const plcldpc_code *code, plcldpc_code_cycles *out,
                                         plcldpc_error *err)
{
    plc_pool scratch = {0};
    const plcldpc_status status = count_shortest(&code->matrix, &scratch, out, err);
    plc_pool_free(&scratch);
    return status;
}
