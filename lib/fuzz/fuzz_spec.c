/* Spec strings, one a line as "kind spec". Each one's normal spelling must be its own, and together
 * they must be refused with a message or make a link that runs a burst. */
#include "memory/pool.h"
#include "random/random.h"
#include "spec/spec.h"
#include "spec/value.h"
#include "text/text.h"
#include <plcldpc/catalog.h>
#include <plcldpc/sim.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_SETTINGS 8
#define MAX_SAMPLES 30000
#define MAX_FRAMES 100

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

static const plcldpc_kind *kind_named(const char *name)
{
    size_t i = 0;
    while (plcldpc_catalog(i) && !plc_same_name(plcldpc_catalog(i)->name, name))
        i++;
    return plcldpc_catalog(i);
}

/* False for a spec that is refused, names a file, or would take seconds to run. */
static bool check_spelling(const plcldpc_kind *kind, const char *text)
{
    static char first[PLC_SPEC_LENGTH], second[PLC_SPEC_LENGTH];
    plc_spec spec;
    plcldpc_error err = {""};
    if (plcldpc_spec_normalize(kind, text, first, sizeof first, &err) != PLCLDPC_OK) {
        if (!*err.message)
            abort();
        return false;
    }
    if (plc_spec_parse(kind, text, &spec, NULL) != PLCLDPC_OK || spec.is_file)
        return false;
    if (plcldpc_spec_normalize(kind, first, second, sizeof second, NULL) != PLCLDPC_OK ||
        strcmp(first, second) != 0)
        abort();
    return plc_spec_integer(&spec, "iterations") <= 50 && plc_spec_integer(&spec, "fft") <= 4096;
}

static void run_link(const plcldpc_setting *settings, size_t count)
{
    plcldpc_sim *sim = NULL;
    plcldpc_error err = {""};
    if (plcldpc_sim_create(settings, count, 1, &sim, &err) != PLCLDPC_OK) {
        if (!*err.message)
            abort();
        return;
    }
    const plcldpc_link_info *info = plcldpc_sim_describe(sim);
    plcldpc_frame_outcome *outcomes = calloc(info->frames, sizeof *outcomes);
    if (info->samples <= MAX_SAMPLES && info->frames <= MAX_FRAMES)
        plcldpc_sim_execute(sim, 1, 30, 0, 1, outcomes);
    if (outcomes[0].bit_errors > info->info_bits || !isfinite(info->total_noise_db))
        abort();
    free(outcomes);
    plcldpc_sim_destroy(sim);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    plcldpc_setting settings[MAX_SETTINGS] = {{"code", "regular96"}, {"burst-symbols", "1"}};
    size_t count = 2;
    bool sound = true;
    plc_lines lines = {.rest = text};
    for (char *line = NULL; sound && count < MAX_SETTINGS && (line = plc_lines_next(&lines));) {
        const char *name = strsep(&line, " ");
        const plcldpc_kind *kind = kind_named(name);
        sound = line && (!kind || check_spelling(kind, line));
        if (plc_same_name(name, "mode"))
            settings[1] = (plcldpc_setting){"packet-bytes", "10"};
        /* A long code takes seconds to build, which would starve the search. */
        if (!plc_same_name(name, "code"))
            settings[count++] = (plcldpc_setting){name, line};
    }
    if (sound && count > 2)
        run_link(settings, count);
    free(text);
    return 0;
}

static void write_value(plc_writer *writer, const plcldpc_key *key, plc_random *random)
{
    if (key->type == PLCLDPC_KEY_CHOICE || key->type == PLCLDPC_KEY_FLAG) {
        const char *choice = key->choices ? key->choices : "yes|no";
        while (strchr(choice, '|') && plc_random_below(random, 3))
            choice = strchr(choice, '|') + 1;
        plc_write(writer, "%.*s", (int)strcspn(choice, "|"), choice);
        return;
    }
    const double share = pow(plc_random_uniform(random), 1 << plc_random_below(random, 6));
    const double values[] = {key->min, key->max, key->min + share * (key->max - key->min)};
    const double value = values[plc_random_below(random, PLC_COUNT(values))];
    plc_write(writer, "%.17g", key->type == PLCLDPC_KEY_INTEGER ? floor(value) : value);
}

static void write_spec(plc_writer *writer, plc_random *random)
{
    size_t kinds = 1, entries = 1;
    while (plcldpc_catalog(kinds))
        kinds++;
    const plcldpc_kind *kind = plcldpc_catalog(plc_random_below(random, kinds));
    while (kind->entries[entries].name)
        entries++;
    const plcldpc_entry *entry = &kind->entries[plc_random_below(random, entries)];
    plc_write(writer, "%s %s:", kind->name, entry->name);
    const plcldpc_key *const tables[] = {entry->keys, entry->shared_keys};
    for (size_t i = 0; i < PLC_COUNT(tables); i++) {
        for (const plcldpc_key *key = tables[i]; key && key->name; key++) {
            if (plc_random_below(random, 3))
                continue;
            plc_write(writer, "%s=", key->name);
            write_value(writer, key, random);
            plc_write(writer, ",");
        }
    }
}

/* Changed bytes seldom make a sound spec, so some mutations add one, often at a range's end. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    plc_random random;
    plc_random_seed(&random, seed);
    if (plc_random_below(&random, 8))
        return LLVMFuzzerMutate(data, size, max_size);
    char line[PLC_SPEC_LENGTH];
    plc_writer writer = {line, sizeof line};
    if (plc_random_below(&random, 6)) {
        write_spec(&writer, &random);
    } else {
        const plcldpc_key *key = plcldpc_link_settings();
        while (key[1].name && (key->type == PLCLDPC_KEY_TEXT || plc_random_below(&random, 4)))
            key++;
        plc_write(&writer, "%s ", key->name);
        write_value(&writer, key, &random);
    }
    plc_write(&writer, "\n");
    const size_t length = plc_min_size(writer.length, plc_min_size(max_size, sizeof line));
    const size_t kept = plc_random_below(&random, 4) ? plc_min_size(size, max_size - length) : 0;
    memmove(data + length, data, kept);
    memcpy(data, line, length);
    return length + kept;
}
