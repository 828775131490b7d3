/* A node on rtm, with one task that is an insert on the mix:
 *
 *   rtm-node NAME                 one gain
 *   rtm-node NAME gains COUNT     a chain of gains
 *   rtm-node NAME fault VALUES    the `fault` module, harmless until it is given VALUES (JSON)
 */
#include "node.h"
#include "scene.h"

#include <string.h>

static Actor actor;
static const char *fault_values;

uint64_t node_frames(void)
{
    return scene_task_info(actor.task).runs;
}

void node_start_fault(void)
{
    DSPError error = DSPSetParameters(actor.module, fault_values);
    if (error != kdspNotEnoughGPB)
        MUST(error);
    trial_reply("%s", error ? "refused" : "admitted");
}

static Actor chain_gains(DSPDevice *device, const char *name, int count)
{
    /* At 0 dB a gain does not multiply. */
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .parameters = "{\"db\": -0.1}"};
    DSPSection *signal = scene_mix(device);
    Actor chain = {0};
    MUST(DSPNewTask(device, name, &chain.task));
    for (int i = 0; i < count; i++) {
        MUST(DSPLoadModule(chain.task, "gain", &options, &chain.module));
        MUST(DSPConnectSections(signal, scene_section(chain.module, "in"), kdspDirectConnection));
        signal = scene_section(chain.module, "out");
    }
    MUST(DSPConnectSections(signal, scene_mix(device), kdspIndirectConnection));
    return chain;
}

int main(int argc, char **argv)
{
    bool gains = argc == 4 && strcmp(argv[2], "gains") == 0;
    bool fault = argc == 4 && strcmp(argv[2], "fault") == 0;
    if (argc != 2 && !gains && !fault)
        trial_fail("arguments: NAME [gains COUNT | fault VALUES]");
    node_block_signals();
    DSPDevice *device = scene_join();
    fault_values = fault ? argv[3] : "{}";
    actor = fault ? scene_effect(device, argv[1], "fault", NULL)
                  : chain_gains(device, argv[1], gains ? trial_count(argv[3]) : 1);
    scene_start(actor.task, kdspPostprocessPoint);
    node_serve();
    DSPCloseCPUDevice(device);
    return 0;
}
