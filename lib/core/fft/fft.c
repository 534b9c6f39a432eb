#include "fft/fft.h"

#include <plcldpc/fft.h>

#include <complex.h>
#include <fftw3.h>
#include <pthread.h>
#include <string.h>

struct plc_fft {
    plc_pool pool;
    size_t size;
    fftwf_plan forward, inverse;
    plcldpc_complex *in, *out;
};

/* The library's only global state: it guards FFTW's, which is global. */
static struct {
    pthread_mutex_t mutex;
    void (*lock)(void), (*unlock)(void);
} planner = {PTHREAD_MUTEX_INITIALIZER};

void plcldpc_fft_share_planner_lock(void (*lock)(void), void (*unlock)(void))
{
    pthread_mutex_lock(&planner.mutex);
    planner.lock = lock;
    planner.unlock = unlock;
    pthread_mutex_unlock(&planner.mutex);
}

static void lock_planner(void)
{
    pthread_mutex_lock(&planner.mutex);
    if (planner.lock)
        planner.lock();
}

static void unlock_planner(void)
{
    if (planner.unlock)
        planner.unlock();
    pthread_mutex_unlock(&planner.mutex);
}

static plcldpc_status set_up(plc_fft *self, size_t size, plcldpc_error *err)
{
    self->size = size;
    self->in = PLC_TAKE(&self->pool, size, plcldpc_complex);
    self->out = PLC_TAKE(&self->pool, size, plcldpc_complex);
    PLC_TRY(plc_pool_check(&self->pool, err));
    lock_planner();
    self->forward = fftwf_plan_dft_1d((int)size, self->in, self->out, FFTW_FORWARD, FFTW_ESTIMATE);
    self->inverse = fftwf_plan_dft_1d((int)size, self->in, self->out, FFTW_BACKWARD, FFTW_ESTIMATE);
    unlock_planner();
    if (!self->forward || !self->inverse)
        return PLC_FAIL(err, "FFTW has no plan for %zu points", size);
    return PLCLDPC_OK;
}

plcldpc_status plc_fft_create(size_t size, plc_fft **out, plcldpc_error *err)
{
    PLC_CREATE(out, err, set_up(self, size, err), plc_fft_destroy);
}

static void transform(plc_fft *fft, fftwf_plan plan, const plcldpc_complex *in,
                      plcldpc_complex *out)
{
    const size_t bytes = fft->size * sizeof *in;
    plcldpc_complex *source = (plcldpc_complex *)in; /* an out-of-place plan only reads it */
    if (fftwf_alignment_of((float *)source))
        source = memcpy(fft->in, in, bytes);
    plcldpc_complex *target = fftwf_alignment_of((float *)out) ? fft->out : out;
    fftwf_execute_dft(plan, source, target);
    if (target != out)
        memcpy(out, target, bytes);
}

void plc_fft_forward(plc_fft *fft, const plcldpc_complex *in, plcldpc_complex *out)
{
    transform(fft, fft->forward, in, out);
}

void plc_fft_inverse(plc_fft *fft, const plcldpc_complex *in, plcldpc_complex *out)
{
    transform(fft, fft->inverse, in, out);
}

void plc_fft_destroy(plc_fft *fft)
{
    if (!fft)
        return;
    lock_planner();
    if (fft->forward)
        fftwf_destroy_plan(fft->forward);
    if (fft->inverse)
        fftwf_destroy_plan(fft->inverse);
    unlock_planner();
    plc_pool_free(&fft->pool);
}
