/* The types that no function of librtm mentions, exported so that abidiff sees them: the module
 * ABI, the flags, the standard modules' data, and the header of a FIFO. */
#include <rtm/module.h>
#include <rtm/modules/dtmf.h>
#include <rtm/modules/meter.h>
#include <rtm/modules/midi.h>
#include <rtm/modules/resample.h>
#include <rtm/modules/spectrum.h>
#include <rtm/rtm.h>
#include <wire/fifo_layout.h>

#define SHOW(TYPE) DSP_EXPORT TYPE *abi_##TYPE

SHOW(DSPModuleDescriptor);
SHOW(DSPList);
SHOW(DSPModuleFlag);
SHOW(DSPParameterFlag);
SHOW(DSPSectionFlag);
SHOW(DSPDetachFlag);
SHOW(DSPFIFOMode);
SHOW(DSPDTMFEvent);
SHOW(DSPDTMFMessage);
SHOW(DSPMeterMessage);
SHOW(DSPMeterShared);
SHOW(DSPMIDIEvents);
SHOW(DSPMIDIStatus);
SHOW(DSPResampleDrift);
SHOW(DSPSpectrumShared);
SHOW(FifoHeader);

/* Constants that are compiled into programs and modules, and that abidiff does not see. */
_Static_assert(DSP_MODULE_ABI == 1, "modules that are already built would be refused");
_Static_assert(kdspMaxMessageSize == 256 && kdspNameSize == 128 && kdspMaxChannels == 64 &&
                   kdspMIDIMaxEvents == 256 && kdspMaxDSPs == 64,
               "callers have arrays of these sizes");
_Static_assert(kdspMinRate == 8000 && kdspMaxRate == 384000 && kdspMinFrame == 16 &&
                   kdspMaxFrame == 8192,
               "modules state their ranges, and size their buffers, by these");
_Static_assert(kdspResampleMaxPPM >= 10000 && kdspDTMFMaxDigits >= 256 &&
                   kdspMaxTaskFileSize >= 8 << 20,
               "callers go up to these limits");
_Static_assert(kdspSplitAsNeeded == 0xFFFF && kdspMIDIPadding == 0xFD, "these have a meaning");
_Static_assert(FIFO_DATA_OFFSET == 1024 && FIFO_HOST_READER == 0, "clients map FIFOs by these");
