/* One key's value, as typed. */
#pragma once
#include "spec/spec.h"

/* Ignores letter case, and takes '_' for '-'. */
bool plc_same_name(const char *a, const char *b);
/* A finite number, a fraction, or a number with k, M or G; NaN if `text` is none of them. */
double plc_value_real(const char *text);
/* 1 for yes, 0 for no, else -1. */
int plc_value_flag(const char *text);
/* The index of `text` in "first|second", or -1. Numbers match by value: 0.5 is 1/2. */
int plc_value_choice(const char *choices, const char *text);
/* Stores up to `capacity` items, NaN for one that is no number, and returns how many there are. */
size_t plc_value_list(const char *text, double *items, size_t capacity);
plcldpc_status plc_value_check(const plcldpc_key *key, const char *text, plcldpc_error *err);

/* Text that grows within a fixed buffer. `length` goes on counting past `size`. */
typedef struct {
    char *text;
    size_t size, length;
} plc_writer;

void plc_write(plc_writer *writer, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* The one spelling of a checked value. */
void plc_value_write(plc_writer *writer, const plcldpc_key *key, const char *text);
