#include "block_base.h"

#include <gnuradio/plcldpc/class_a_estimator.h>
#include <plcldpc/estimator.h>

#include <cmath>

namespace gr::plcldpc
{
class class_a_estimator_impl final : public class_a_estimator, public block_base
{
public:
    class_a_estimator_impl(size_t window, bool real)
        : gr::block("plcldpc_class_a_estimator", ports(1, {sample_size(real)}), no_ports()),
          d_window(within("the window", window, 1000, 1e12)),
          d_estimator(CORE_CREATE(estimator, real))
    {
        message_port_register_out(pmt::mp("noise"));
    }

    void forecast(int, gr_vector_int &required) override { required[0] = 1; }

    int general_work(int, gr_vector_int &available, gr_vector_const_void_star &in,
                     gr_vector_void_star &) override
    {
        const size_t count = std::min<size_t>(available[0], d_window - d_added);
        plcldpc_estimator_add(d_estimator.get(), static_cast<const float *>(in[0]), count);
        d_added += count;
        if (d_added == d_window) {
            publish();
            begin_stream();
        }
        consume_each(count);
        return 0;
    }

    double A() const override { return d_A; }
    double gamma() const override { return d_gamma; }
    double background_power() const override { return d_background_power; }

private:
    void begin_stream() override
    {
        plcldpc_estimator_reset(d_estimator.get());
        d_added = 0;
    }

    void publish()
    {
        plcldpc_noise_estimate estimate;
        plcldpc_estimator_estimate(d_estimator.get(), &estimate);
        if (estimate.samples == 0)
            return;
        d_A = estimate.fit.A;
        d_gamma = estimate.fit.gamma;
        d_background_power = estimate.fit.background_power;
        message_port_pub(pmt::mp("noise"),
                         dictionary({{"A", pmt::from_double(d_A)},
                                     {"gamma", pmt::from_double(d_gamma)},
                                     {"background_power", pmt::from_double(d_background_power)}}));
    }

    size_t d_window, d_added = 0;
    CORE_HANDLE(estimator) d_estimator;
    std::atomic<double> d_A = NAN, d_gamma = NAN, d_background_power = NAN;
};

class_a_estimator::sptr class_a_estimator::make(size_t window, bool real)
{
    return gnuradio::make_block_sptr<class_a_estimator_impl>(window, real);
}
} // namespace gr::plcldpc
