/* A response as a table, as spreadsheets and network analysers save it: a frequency and then real
 * and imaginary parts, or a magnitude and perhaps a phase. A header names the columns and their
 * units; without one they are Hz, real, imaginary. */
#include "channel/response_file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MAX_COLUMNS 32
#define LINE_LENGTH 2048
#define FORMAT_VERSION 1

typedef struct {
    size_t count;
    char *cell[MAX_COLUMNS];
    char text[LINE_LENGTH];
} row;

typedef struct {
    int frequency, first, second; /* column numbers; -1 for none */
    int format;                   /* a plc_pair_format, or -1 while unknown */
    double unit, to_degrees;
    bool loss; /* the decibels are an attenuation */
} layout;

static const layout unknown_layout = {-1, -1, -1, -1, 1, 1};

/* A space as the separator stands for any run of blanks. */
static void split(const char *line, char separator, row *out)
{
    snprintf(out->text, sizeof out->text, "%s", line);
    out->count = 0;
    for (char *at = out->text; at && out->count < MAX_COLUMNS;) {
        at += strspn(at, " ");
        char *cell = at, *end = at;
        for (bool quoted = false; *at && (quoted || *at != separator); at++) {
            const bool bracket = separator == ' ' && strchr("()[]", *at);
            quoted ^= *at == '"' || bracket;
            if (*at != '"')
                *end++ = *at;
        }
        at = *at ? at + 1 : NULL;
        *end = '\0';
        if (separator == ' ' && out->count && strchr("([", *cell) && *cell)
            memset(strchr(out->cell[out->count - 1], '\0'), ' ', 1); /* "Gain (dB)" is one name */
        else
            out->cell[out->count++] = cell;
    }
    while (out->count && !*plc_trim(out->cell[out->count - 1]))
        out->count--;
}

/* Takes a decimal comma and a typographic minus sign too. NaN for anything else. */
static double number_in(const char *cell)
{
    char text[64], *end = NULL;
    cell += strspn(cell, " \t");
    const bool minus = !strncmp(cell, "\xe2\x88\x92", 3);
    if (snprintf(text, sizeof text, "%s%s", minus ? "-" : "", minus ? cell + 3 : cell) >= 64)
        return NAN;
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    const double value = plc_parse_double(text, &end);
    return end == text || *plc_trim(end) ? NAN : value;
}

/* The separator that makes `line` start with two numbers, or 0 if it is no row of data. */
static char data_separator(const char *line)
{
    for (const char *separator = ";\t, |"; *separator; separator++) {
        row cells;
        split(line, *separator, &cells);
        if (cells.count >= 2 && !isnan(number_in(cells.cell[0])) &&
            !isnan(number_in(cells.cell[1])))
            return *separator;
    }
    return 0;
}

/* Whether a run of letters in `name` is one of `words`, where a '*' ends a mere beginning. */
static bool has_word(const char *name, const char *words)
{
    for (const char *at = name; *at; at++) {
        if (at > name && isalpha((unsigned char)at[-1]))
            continue;
        for (const char *word = words; *word; word += strspn(word, "* ")) {
            const size_t length = strcspn(word, "* ");
            if (!strncasecmp(at, word, length) &&
                (word[length] == '*' || !isalpha((unsigned char)at[length])))
                return true;
            word += length;
        }
    }
    return false;
}

static void claim(int *column, size_t index)
{
    if (*column < 0)
        *column = (int)index;
}

static layout read_header(const row *names)
{
    layout found = unknown_layout;
    int real = -1, imaginary = -1, decibels = -1, linear = -1, phase = -1, unnamed = -1;
    for (size_t i = names->count; i-- > 0;) /* backwards, so that the first column wins */
        if (has_word(names->cell[i], "freq* hz khz mhz ghz") ||
            (found.frequency < 0 && i == 0 && has_word(names->cell[i], "f")))
            found.frequency = (int)i;
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->cell[i];
        if ((int)i == found.frequency)
            found.unit = strcasestr(name, "khz")   ? 1e3
                         : strcasestr(name, "mhz") ? 1e6
                         : strcasestr(name, "ghz") ? 1e9
                                                   : 1;
        else if (has_word(name, "phas* ang* arg* deg* rad*"))
            claim(&phase, i);
        else if (has_word(name, "db logmag*"))
            claim(&decibels, i);
        else if (has_word(name, "re real*"))
            claim(&real, i);
        else if (has_word(name, "im imag*"))
            claim(&imaginary, i);
        else
            claim(has_word(name, "mag* abs* lin* amp*") ? &linear : &unnamed, i);
    }
    if (phase >= 0 && has_word(names->cell[phase], "rad*"))
        found.to_degrees = 180 / M_PI;
    const bool parts = real >= 0 && imaginary >= 0;
    found.first = parts ? real : decibels >= 0 ? decibels : linear >= 0 ? linear : unnamed;
    found.second = parts ? imaginary : phase;
    if (parts || decibels >= 0 || linear >= 0)
        found.format = parts           ? PLC_REAL_IMAGINARY
                       : decibels >= 0 ? PLC_DB_ANGLE
                                       : PLC_MAGNITUDE_ANGLE;
    found.loss = !parts && decibels >= 0 && has_word(names->cell[decibels], "loss atten*");
    return found;
}

/* Settles what the columns mean, from the header (or NULL) and the first row's width. */
static plcldpc_status choose_layout(const char *header, char separator, size_t width,
                                    const plc_response *response, layout *out, plcldpc_error *err)
{
    row names = {0};
    if (header)
        split(header, separator, &names);
    *out = read_header(&names);
    if (separator == ',' && names.count > 1 && width > names.count)
        return PLC_REFUSE(err,
                          "%zu columns under %zu names; decimal commas need semicolons between",
                          width, names.count);
    if (out->frequency < 0 || out->first < 0 || out->format < 0) {
        const bool plain = out->frequency < 0 && width == 3;
        if (!plain && response->format < 0)
            return PLC_REFUSE(err, "cannot tell what the columns are: name them frequency_hz,real,"
                                   "imag or frequency_hz,gain_db,phase_deg, or add :format=");
        *out = (layout){0, 1, width > 2 ? 2 : -1, PLC_REAL_IMAGINARY, out->unit, out->to_degrees};
    }
    if (response->format >= 0)
        out->format = response->format;
    if (response->unit > 0)
        out->unit = response->unit;
    return PLCLDPC_OK;
}

static plcldpc_status read_row(const row *cells, const layout *columns, plc_response *response,
                               plcldpc_error *err)
{
    const int wanted[] = {columns->frequency, columns->first, columns->second};
    double values[] = {0, 0, 0};
    for (size_t i = 0; i < PLC_COUNT(wanted); i++) {
        if (wanted[i] < 0)
            continue;
        if ((size_t)wanted[i] >= cells->count)
            return PLC_REFUSE(err, "column %d is missing", wanted[i] + 1);
        values[i] = number_in(cells->cell[wanted[i]]);
        if (isnan(values[i]))
            return PLC_REFUSE(err, "'%.40s' is not a number", cells->cell[wanted[i]]);
    }
    const plc_pair_format format = (plc_pair_format)columns->format;
    return plc_response_add(
        response, values[0] * columns->unit, format, columns->loss ? -values[1] : values[1],
        values[2] * (format == PLC_REAL_IMAGINARY ? 1 : columns->to_degrees), err);
}

static plcldpc_status check_version(const char *line, plcldpc_error *err)
{
    static const char mark[] = "# plcldpc channel ";
    const char *found = strcasestr(line, mark);
    const long version = found ? strtol(found + strlen(mark), NULL, 10) : FORMAT_VERSION;
    if (version <= FORMAT_VERSION)
        return PLCLDPC_OK;
    return PLC_REFUSE(err, "format version %ld needs a later release", version);
}

static bool holds_no_data(const char *line)
{
    line += strspn(line, " \t,;\"");
    return !*line || strchr("#!%", *line) || !strcasecmp(line, "end");
}

plcldpc_status plc_read_response_table(plc_lines *lines, plc_response *response, plcldpc_error *err)
{
    const char *header = NULL;
    char separator = 0;
    layout columns = unknown_layout;
    size_t width = 0;
    for (char *line = NULL; (line = plc_lines_next(lines));) {
        line = plc_trim(line);
        if (strlen(line) >= LINE_LENGTH)
            return PLC_REFUSE(err, "the line is over %d characters long", LINE_LENGTH - 1);
        if (!separator && !(separator = data_separator(line))) {
            PLC_TRY(check_version(line, err));
            if (has_word(line, "freq* hz khz mhz ghz f") &&
                (!header || !holds_no_data(line) || holds_no_data(header)))
                header = line;
            continue;
        }
        if (holds_no_data(line))
            continue;
        row cells;
        split(line, separator, &cells);
        if (!width) {
            width = cells.count;
            PLC_TRY(choose_layout(header ? header + strspn(header, "#!%") : NULL, separator, width,
                                  response, &columns, err));
        }
        if (cells.count > width)
            return PLC_REFUSE(err, "%zu columns, but the first row has %zu", cells.count, width);
        PLC_TRY(read_row(&cells, &columns, response, err));
    }
    return PLCLDPC_OK;
}
