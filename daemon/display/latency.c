#include "daemon/display/latency.h"

const duration latency_bounds[LATENCY_BUCKETS] = {
    5 * MILLISECOND,   10 * MILLISECOND,  25 * MILLISECOND, 50 * MILLISECOND,   100 * MILLISECOND,
    250 * MILLISECOND, 500 * MILLISECOND, SECOND,           2500 * MILLISECOND, 5 * SECOND,
};

void latency_record(struct latency *latency, duration taken)
{
    for (int i = 0; i < LATENCY_BUCKETS; i++)
        latency->within[i] += taken <= latency_bounds[i];
    latency->count++;
    latency->sum += taken;
}
