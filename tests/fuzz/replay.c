/* Takes the place of libFuzzer in an ordinary build. */
#include "inputs.h"

int main(int argc, char **argv)
{
    return inputs_visit(argc, argv, LLVMFuzzerTestOneInput);
}
