/* A recording of raw little-endian floats at the link's sample rate, played in a loop from a random
 * place. It is mapped, not read, so that the simulator's threads share one copy. */
#include "noise/part.h"
#include "noise/survey.h"
#include "random/random.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_BYTES ((size_t)512 << 20)
#define LEAST_SAMPLES 1024
#define SURVEYED_SAMPLES ((size_t)1 << 21)
#define LARGEST_VALUE 1e12F

const plcldpc_key plc_recording_keys[] = {
    PLC_GAMMA_KEY("1", "the recording's own background; measured levels ignore it"),
    PLC_CHOICE("format", "auto", "cf32|f32", "complex or real; a name ending in .f32 is real"),
    {0}};

typedef struct {
    const plc_noise_context *context;
    const float *values;
    size_t bytes, width, count, position;
    plc_survey survey;
} recording;

static void reset(void *state, uint64_t seed, double time)
{
    (void)time;
    recording *self = state;
    self->position = plc_seed_branch(seed, 0) % self->count;
}

/* A real link hears a complex recording's real part, at the recording's power. */
static void add_samples(void *state, float gain, float *samples)
{
    recording *self = state;
    const size_t width = self->context->width;
    gain *= (float)sqrt((double)self->width / (double)width / self->survey.background);
    for (size_t i = 0; i < PLC_NOISE_BLOCK; i++) {
        for (size_t part = 0; part < width; part++)
            samples[width * i + part] += gain * self->values[self->width * self->position + part];
        if (++self->position == self->count)
            self->position = 0;
    }
}

static void add_spectrum(const void *state, double scale, size_t size, float *power)
{
    const recording *self = state;
    plc_add_correlated_spectrum(self->survey.correlation, PLC_SURVEY_LAGS, scale, size, power);
}

static void release(void *state)
{
    const recording *self = state;
    if (self->values)
        munmap((void *)self->values, self->bytes);
}

static plcldpc_status map_file(recording *self, const char *path, plcldpc_error *err)
{
    struct stat facts;
    if (stat(path, &facts) != 0 || !S_ISREG(facts.st_mode))
        return PLC_REFUSE(err, "not an ordinary file");
    const size_t sample_bytes = self->width * sizeof(float);
    self->bytes = (size_t)facts.st_size;
    self->count = self->bytes / sample_bytes;
    if (self->bytes > MAX_BYTES)
        return PLC_REFUSE(err, "the file is over the limit of %zu MiB", MAX_BYTES >> 20);
    if (self->count < LEAST_SAMPLES)
        return PLC_REFUSE(err, "%zu samples are too few: a recording needs %d", self->count,
                          LEAST_SAMPLES);
    if (self->bytes % sample_bytes)
        return PLC_REFUSE(err, "%zu bytes are not whole samples of %zu bytes", self->bytes,
                          sample_bytes);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return PLC_REFUSE(err, "%s", strerror(errno));
    const void *mapped = mmap(NULL, self->bytes, PROT_READ, MAP_PRIVATE, file, 0);
    close(file);
    if (mapped == MAP_FAILED)
        return PLC_NO_MEMORY(err);
    self->values = mapped;
    for (size_t i = 0; i < self->count * self->width; i++)
        if (!(fabsf(self->values[i]) <= LARGEST_VALUE))
            return PLC_REFUSE(err, "sample %zu is %g; is this a file of raw 32-bit floats?",
                              i / self->width, self->values[i]);
    return PLCLDPC_OK;
}

static bool holds_real_samples(const plc_spec *spec)
{
    const char *ending = strrchr(plc_spec_path(spec), '.');
    if (plc_spec_has(spec, "format"))
        return plc_spec_choice(spec, "format") == 1;
    return ending && !strcasecmp(ending, ".f32");
}

static plcldpc_status make(const plc_spec *spec, const plc_noise_context *context,
                           plc_noise_part *part, plcldpc_error *err)
{
    const bool real = holds_real_samples(spec);
    if (real && !context->band.real)
        return PLC_REFUSE(err, "the recording is real, and the link is complex");
    recording *self = part->state = PLC_TAKE(context->pool, 1, recording);
    if (!self)
        return PLC_NO_MEMORY(err);
    part->release = release;
    self->context = context;
    self->width = real ? 1 : 2;
    PLC_TRY(map_file(self, plc_spec_path(spec), err));
    PLC_TRY(plc_survey_noise(self->values, plc_min_size(self->count, SURVEYED_SAMPLES), real,
                             &self->survey, err));
    for (size_t lag = 0; context->band.real && lag < PLC_SURVEY_LAGS; lag++)
        self->survey.correlation[lag] = (double)self->survey.correlation[lag];
    part->terms = self->survey.terms;
    part->own_background = self->survey.background;
    part->level = 1 / plc_spec_real(spec, "gamma");
    part->reset = reset;
    part->add_samples = add_samples;
    part->add_spectrum = add_spectrum;
    return PLCLDPC_OK;
}

const plc_noise_maker plc_recording_maker = {make};
