/* Usage: overrun INDEX
 * Writes one real into the results of a real strip, INDEX places from their end: -1 is the last of
 * them. From 0 up it lands inside the strip's allocation, where only poisoning can reveal it. */
#include <stdlib.h>

#include "filter/engine/strip.h"

int main(int count, char **arguments)
{
    if (count != 2)
        return EXIT_FAILURE;
    Task task = {.filter = *vf_find_filter("vmf"),
                 .parameters = &(vf_parameters){.norm = 2},
                 .size = {1, 5, 5},
                 .count = 25,
                 .channels = 3,
                 .level = 1,
                 .backend = VF_AVX2};
    ptrdiff_t columns = 100;
    Strip *strip = vf_choose_engine(&task, VF_UINT8)->create(&task, VF_UINT8, &columns);
    strip->results[task.channels * strip->window.plane + atoi(arguments[1])] = 1;
    vf_free_scratch(strip);
    return EXIT_SUCCESS;
}
