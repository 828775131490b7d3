/* Finding the positions of a file's channels in its header, whatever the format. */
#pragma once

#include "file_layout.h"

/* Knows WAV, RF64, W64, FLAC, Vorbis, Opus, CAF and AIFF. `channels` is kdspMaxChannels at most. */
FileLayout header_layout_read(const FileRange *range, uint32_t channels);
