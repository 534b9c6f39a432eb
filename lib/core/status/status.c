#include "status/fail.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *plcldpc_version(void)
{
    return PLC_VERSION;
}

void plc_set_message(plcldpc_error *err, const char *format, ...)
{
    if (!err)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
}

void plc_name_place(plcldpc_error *err, const char *format, ...)
{
    if (!err)
        return;
    char place[sizeof err->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    const plcldpc_error cause = *err;
    plc_set_message(err, "%s: %s", place, cause.message);
}
