/* zita-cost CHANNELS FRAME TAPS
 *
 * Prints the ns of CPU, on all its threads, that zita-convolver takes for a sample of one channel.
 * It is set up for no added latency, and all channels share one response. */
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <unistd.h>
#include <vector>

#include <zita-convolver.h>

#include "clock.h"

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    const unsigned channels = atoi(argv[1]), frame = atoi(argv[2]), taps = atoi(argv[3]);
    std::vector<float> noise(std::max(taps, frame));
    for (float &sample : noise)
        sample = (drand48() - 0.5) / 50;

    Convproc convolver;
    convolver.set_options(Convproc::OPT_FFTW_MEASURE | Convproc::OPT_VECTOR_MODE);
    if (convolver.configure(channels, channels, taps, frame, frame, Convproc::MAXPART, 0) != 0)
        return 1;
    convolver.impdata_create(0, 0, 1, noise.data(), 0, taps);
    for (unsigned c = 1; c < channels; c++)
        convolver.impdata_link(0, 0, c, c);
    if (convolver.start_process(0, SCHED_OTHER) != 0)
        return 1;
    usleep(100000); /* it does not wait for its threads to start */

    const unsigned frames = 4 * taps / frame;
    double best = INFINITY;
    for (int attempt = 0; attempt < 15; attempt++) {
        double start = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
        for (unsigned f = 0; f < frames; f++) {
            for (unsigned c = 0; c < channels; c++)
                std::copy_n(noise.data(), frame, convolver.inpdata(c));
            convolver.process(true);
        }
        best = std::min(best, clock_ns(CLOCK_PROCESS_CPUTIME_ID) - start);
    }
    printf("%.2f\n", best / frames / frame / channels);
    return 0;
}
