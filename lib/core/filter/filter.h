#pragma once
#include "filter/receivers.h"
#include <plcldpc/filter.h>

/* From any receiver's spec. One that is no filter passes the samples on, and can calibrate. */
plcldpc_status plc_filter_create(const plc_spec *spec, bool real, plcldpc_filter **out,
                                 plcldpc_error *err);
