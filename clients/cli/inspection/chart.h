/* A frequency response as an SVG drawing: magnitude above, and phase below. */
#pragma once

#include "curve.h"

#include <stdio.h>

/* At least one of the curves has points. */
void chart_draw(FILE *svg, const Curves *curves, const Analyser *analyser);
