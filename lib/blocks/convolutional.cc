#include "frame_block.h"

#include <gnuradio/plcldpc/convolutional.h>
#include <plcldpc/encoder.h>
#include <plcldpc/stream_decoder.h>

namespace gr::plcldpc
{
class convolutional_encoder_impl final : public convolutional_encoder, public frame_block
{
public:
    explicit convolutional_encoder_impl(const ldpc_code &code)
        : gr::block("plcldpc_convolutional_encoder", ports(1, {1}), ports(1, {1})), d_code(code),
          d_encoder(CORE_CREATE(stream_encoder, code.get()))
    {
        const size_t step_bits = code.info().step_bits;
        set_frame(step_bits - 1, {step_bits}, partial_frame::pad_with_zeros);
    }

private:
    void begin_stream() override
    {
        frame_block::begin_stream();
        plcldpc_stream_encoder_reset(d_encoder.get());
    }

    void process(const gr_vector_const_void_star &in, size_t steps,
                 const gr_vector_void_star &out) override
    {
        plcldpc_stream_encoder_execute(d_encoder.get(), static_cast<const uint8_t *>(in[0]), steps,
                                       static_cast<uint8_t *>(out[0]));
    }

    ldpc_code d_code;
    CORE_HANDLE(stream_encoder) d_encoder;
};

convolutional_encoder::sptr convolutional_encoder::make(const ldpc_code &code)
{
    return gnuradio::make_block_sptr<convolutional_encoder_impl>(code);
}

class convolutional_decoder_impl final : public convolutional_decoder, public frame_block
{
public:
    convolutional_decoder_impl(const ldpc_code &code, const std::string &spec)
        : gr::block("plcldpc_convolutional_decoder", ports(1, {sizeof(float)}), ports(1, {1})),
          d_code(code), d_decoder(CORE_CREATE(stream_decoder, code.get(), spec.c_str())),
          d_step(*plcldpc_stream_decoder_describe(d_decoder.get()))
    {
        set_frame(d_step.code_bits, {d_step.info_bits}, partial_frame::drop);
        set_delay(d_step.delay);
    }

    size_t delay() const override { return d_step.delay * d_step.info_bits; }

private:
    void begin_stream() override
    {
        frame_block::begin_stream();
        plcldpc_stream_decoder_reset(d_decoder.get());
    }

    void process(const gr_vector_const_void_star &in, size_t steps,
                 const gr_vector_void_star &out) override
    {
        d_llr.resize(steps * d_step.code_bits);
        flip_llr_sign(static_cast<const float *>(in[0]), d_llr.size(), d_llr.data());
        plcldpc_stream_decoder_execute(d_decoder.get(), d_llr.data(), steps,
                                       static_cast<uint8_t *>(out[0]));
    }

    void end_stream(const gr_vector_const_void_star &, size_t) override
    {
        const size_t inside = std::min<uint64_t>(frames_done(), d_step.delay);
        auto *bits = static_cast<uint8_t *>(append_output({inside * d_step.info_bits})[0]);
        for (size_t done = 0, got = 1; done < inside && got > 0; done += got)
            got = plcldpc_stream_decoder_flush(d_decoder.get(), inside - done,
                                               bits + done * d_step.info_bits);
    }

    ldpc_code d_code;
    CORE_HANDLE(stream_decoder) d_decoder;
    plcldpc_stream_decoder_info d_step;
    std::vector<float> d_llr;
};

convolutional_decoder::sptr convolutional_decoder::make(const ldpc_code &code,
                                                        const std::string &spec)
{
    return gnuradio::make_block_sptr<convolutional_decoder_impl>(code, spec);
}
} // namespace gr::plcldpc
