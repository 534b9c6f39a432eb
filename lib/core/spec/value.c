#include "spec/value.h"

#include "text/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define MAX_LIST_ITEMS 512
static const char list_separators[] = "/;, \t";

static int folded(char c)
{
    if (c == '_')
        return '-';
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool plc_same_name(const char *a, const char *b)
{
    for (; *a && folded(*a) == folded(*b); a++)
        b++;
    return !*a && !*b;
}

static double scaled_number(const char *text, const char **rest)
{
    char *end = NULL;
    const double value = plc_parse_double(text, &end);
    const double scale = folded(*end) == 'k' ? 1e3 : *end == 'M' ? 1e6 : *end == 'G' ? 1e9 : 1;
    *rest = end + (scale != 1);
    return end == text ? NAN : value * scale;
}

double plc_value_real(const char *text)
{
    double value = scaled_number(text, &text);
    if (*text == '/')
        value /= scaled_number(text + 1, &text);
    return *text == '\0' && isfinite(value) ? value : NAN;
}

int plc_value_flag(const char *text)
{
    const int index = plc_value_choice("no|yes|false|true|off|on|0|1", text);
    return index < 0 ? -1 : index % 2;
}

/* Copies the choice at `index` into `out`; false past the last. */
static bool choice_at(const char *choices, int index, char out[64])
{
    for (; index > 0 && choices; index--) {
        const char *bar = strchr(choices, '|');
        choices = bar ? bar + 1 : NULL;
    }
    if (choices)
        snprintf(out, 64, "%.*s", (int)strcspn(choices, "|"), choices);
    return choices != NULL;
}

int plc_value_choice(const char *choices, const char *text)
{
    char choice[64];
    for (int i = 0; choice_at(choices, i, choice); i++)
        if (plc_same_name(choice, text) || plc_value_real(choice) == plc_value_real(text))
            return i;
    return -1;
}

size_t plc_value_list(const char *text, double *items, size_t capacity)
{
    size_t count = 0;
    for (text += strspn(text, list_separators); *text; text += strspn(text, list_separators)) {
        const char *end = text + strcspn(text, list_separators), *rest = NULL;
        const double value = scaled_number(text, &rest);
        if (count < capacity)
            items[count] = rest == end ? value : NAN;
        count++;
        text = end;
    }
    return count;
}

static plcldpc_status check_number(const plcldpc_key *key, double value, const char *text,
                                   plcldpc_error *err)
{
    if (isnan(value))
        return PLC_REFUSE(err, "%s must be a number, not '%.80s'", key->name, text);
    if (key->type == PLCLDPC_KEY_INTEGER && value != floor(value))
        return PLC_REFUSE(err, "%s must be a whole number, not %.80s", key->name, text);
    if (value < key->min || value > key->max)
        return PLC_REFUSE(err, "%s must be from %.10g to %.10g, not %.10g", key->name, key->min,
                          key->max, value);
    return PLCLDPC_OK;
}

static plcldpc_status check_list(const plcldpc_key *key, const char *text, plcldpc_error *err)
{
    double items[MAX_LIST_ITEMS];
    const size_t count = plc_value_list(text, items, MAX_LIST_ITEMS);
    if (count == 0 || count > MAX_LIST_ITEMS)
        return PLC_REFUSE(err, "%s takes 1 to %d numbers, not %zu", key->name, MAX_LIST_ITEMS,
                          count);
    for (size_t i = 0; i < count; i++)
        PLC_TRY(check_number(key, items[i], text, err));
    return PLCLDPC_OK;
}

static bool left_to_the_library(const plcldpc_key *key, const char *text)
{
    return key->fallback && !strcmp(key->fallback, "auto") && plc_same_name(text, "auto");
}

plcldpc_status plc_value_check(const plcldpc_key *key, const char *text, plcldpc_error *err)
{
    if (!*text)
        return PLC_REFUSE(err, "%s has no value", key->name);
    if (left_to_the_library(key, text))
        return PLCLDPC_OK;
    switch (key->type) {
    case PLCLDPC_KEY_INTEGER:
    case PLCLDPC_KEY_REAL:
        return check_number(key, plc_value_real(text), text, err);
    case PLCLDPC_KEY_LIST:
        return check_list(key, text, err);
    case PLCLDPC_KEY_FLAG:
        if (plc_value_flag(text) < 0)
            return PLC_REFUSE(err, "%s must be yes or no, not '%.80s'", key->name, text);
        break;
    case PLCLDPC_KEY_CHOICE:
        if (plc_value_choice(key->choices, text) < 0)
            return PLC_REFUSE(err, "%s must be one of %s, not '%.80s'", key->name, key->choices,
                              text);
        break;
    case PLCLDPC_KEY_TEXT:
        break;
    }
    return PLCLDPC_OK;
}

void plc_write(plc_writer *writer, const char *format, ...)
{
    const size_t at = plc_min_size(writer->length, writer->size);
    va_list arguments;
    va_start(arguments, format);
    writer->length += (size_t)vsnprintf(writer->text + at, writer->size - at, format, arguments);
    va_end(arguments);
}

void plc_value_write(plc_writer *writer, const plcldpc_key *key, const char *text)
{
    char word[64];
    if (left_to_the_library(key, text)) {
        plc_write(writer, "auto");
    } else if (key->type == PLCLDPC_KEY_TEXT) {
        plc_write(writer, "%s", text);
    } else if (key->type == PLCLDPC_KEY_FLAG) {
        plc_write(writer, "%s", plc_value_flag(text) ? "yes" : "no");
    } else if (key->type == PLCLDPC_KEY_CHOICE) {
        choice_at(key->choices, plc_value_choice(key->choices, text), word);
        plc_write(writer, "%s", word);
    } else {
        double items[MAX_LIST_ITEMS] = {plc_value_real(text)};
        const size_t count =
            key->type == PLCLDPC_KEY_LIST ? plc_value_list(text, items, MAX_LIST_ITEMS) : 1;
        for (size_t i = 0; i < count; i++) {
            plc_format_double(items[i], word);
            plc_write(writer, "%s%s", i ? "/" : "", word);
        }
    }
}
