/* The detector's inner loops, for one back end.
 *
 * Template: with ONE_LANE 1 it is the reference back end. */
#include "features.h"
#include "layers_tmpl.h"
#include "planes.h"

const Kernels THIS_BUILD(vf_kernels) = {measure, list, screen, describe, apply};
