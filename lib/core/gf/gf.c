#include "gf/gf.h"

plcldpc_status plc_gf_init(plc_gf *field, unsigned q, unsigned polynomial, plcldpc_error *err)
{
    static const unsigned usual[] = {0, 0x3, 0x7, 0xb, 0x13, 0x25, 0x43, 0x89, 0x11d};
    if (q < 2 || q > 256 || (q & (q - 1)))
        return PLC_REFUSE(err, "q must be a power of two from 2 to 256, not %u", q);
    const unsigned bits = (unsigned)__builtin_ctz(q);
    *field = (plc_gf){.q = q, .bits = bits, .polynomial = polynomial ? polynomial : usual[bits]};
    bool primitive = field->polynomial >> bits == 1;
    unsigned element = 1;
    for (unsigned i = 0; primitive && i < q - 1; i++) {
        field->power[i] = field->power[i + q - 1] = (uint8_t)element;
        field->log[element] = (uint8_t)i;
        element <<= 1;
        element ^= element & q ? field->polynomial : 0;
        primitive = (element == 1) == (i == q - 2);
    }
    if (!primitive)
        return PLC_REFUSE(err, "polynomial 0x%x is not primitive for GF(%u)", polynomial, q);
    return PLCLDPC_OK;
}
