/* What a packet that checked shows of the line. */
#pragma once
#include "modem/reader.h"

typedef struct {
    plcldpc_complex *channel, *symbols, *noise;
    plc_interferers interferers; /* as they would go on after `noise` */
} plc_report;

plcldpc_status plc_report_init(plc_report *report, plc_pool *pool, const plcldpc_mode *mode,
                               plcldpc_error *err);
/* Everything but the packet's start. It points into the report and the reader. */
plcldpc_packet plc_report_packet(plc_report *report, plc_reader *reader);
