/* Reporting failure inside the library. */
#pragma once
#include <plcldpc/status.h>

void plc_set_message(plcldpc_error *err, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Puts the place, and ": ", ahead of the message that `err` holds. */
void plc_name_place(plcldpc_error *err, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* `return PLC_REFUSE(err, "n is %d", n);` Macros, so that static analysis sees the status. */
#define PLC_REFUSE(err, ...) (plc_set_message(err, __VA_ARGS__), PLCLDPC_BAD_INPUT)
#define PLC_FAIL(err, ...) (plc_set_message(err, __VA_ARGS__), PLCLDPC_FAILED)
#define PLC_NO_MEMORY(err) (plc_set_message(err, "out of memory"), PLCLDPC_NO_MEMORY)

/* Passes a failure on to the caller. */
#define PLC_TRY(call)                                                                              \
    do {                                                                                           \
        const plcldpc_status tried = (call);                                                       \
        if (tried != PLCLDPC_OK)                                                                   \
            return tried;                                                                          \
    } while (0)
