/* A fit that is not held to the Class A form. */
#pragma once
#include "noise/terms.h"
#include <plcldpc/estimator.h>

/* Gaussian terms of any weights and powers for the samples so far, or none without samples.
 * The first term is the background. */
void plc_estimator_terms(plcldpc_estimator *estimator, plc_terms *terms);
