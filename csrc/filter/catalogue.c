#include "catalogue.h"

#include <string.h>

#include "vecfilt.h"

static const Filter filters[] = {
    {"vmf", MEDIAN, DISTANCE},
    {"bvdf", MEDIAN, ANGLE},
    {"ddf", MEDIAN, DIRECTIONAL},
    {"atvmf", ALPHA_TRIMMED_MEAN, DISTANCE},
    {"gvdf", MEAN_OF_LOWEST, ANGLE},
    {"cbrf", CONTENT_BASED_RANK, DISTANCE},
    {"fvmf", FUZZY, DISTANCE},
    {"fvdf", FUZZY, ANGLE},
    {"fovmf", FUZZY_ORDERED, DISTANCE},
    {"fovdf", FUZZY_ORDERED, ANGLE},
    {"annf", NEAREST_NEIGHBOUR, ANGLE},
    {"annmf", NEAREST_NEIGHBOUR_MULTICHANNEL, DISTANCE},
    {"exvmf", EXTENDED_MEDIAN, DISTANCE},
    {"hdf", HYBRID_DIRECTIONAL, DIRECTIONAL},
    {"ahdf", ADAPTIVE_HYBRID_DIRECTIONAL, DIRECTIONAL},
    {"vmrhf", MEDIAN_RATIONAL, DISTANCE},
    {"fvmrhf", FUZZY_RATIONAL, DISTANCE},
    {"fvdrhf", FUZZY_RATIONAL, ANGLE},
    {"fddrhf", FUZZY_RATIONAL, DIRECTIONAL},
    {"kvmf", KERNEL_MEDIAN, DISTANCE},
    {"mcwvmf", MODIFIED_CENTRE_WEIGHTED, DISTANCE},
    {"acwvmf", ADAPTIVE_CENTRE_WEIGHTED, DISTANCE},
    {"acwvdf", ADAPTIVE_CENTRE_WEIGHTED, ANGLE},
    {"acwddf", ADAPTIVE_CENTRE_WEIGHTED, DIRECTIONAL},
    {"evmf", ENTROPY, DISTANCE},
    {"ebvdf", ENTROPY, ANGLE},
    {"eddf", ENTROPY, DIRECTIONAL},
    {"pgf", PEER_GROUP, DISTANCE},
    {"fpgf", FAST_PEER_GROUP, DISTANCE},
    {"svmf_mean", SIGMA_MEAN, DISTANCE},
    {"sbvdf_mean", SIGMA_MEAN, ANGLE},
    {"sddf_mean", SIGMA_MEAN, DIRECTIONAL},
    {"svmf_rank", SIGMA_RANK, DISTANCE},
    {"sbvdf_rank", SIGMA_RANK, ANGLE},
    {"sddf_rank", SIGMA_RANK, DIRECTIONAL},
    {"asvmf_mean", ADAPTIVE_SIGMA_MEAN, DISTANCE},
    {"asbvdf_mean", ADAPTIVE_SIGMA_MEAN, ANGLE},
    {"asddf_mean", ADAPTIVE_SIGMA_MEAN, DIRECTIONAL},
    {"asvmf_rank", ADAPTIVE_SIGMA_RANK, DISTANCE},
    {"asbvdf_rank", ADAPTIVE_SIGMA_RANK, ANGLE},
    {"asddf_rank", ADAPTIVE_SIGMA_RANK, DIRECTIONAL},
    {"vsdromf", RANK_ORDERED_MEAN, DISTANCE},
    {"avmf", ADAPTIVE_MEDIAN, DISTANCE},
    {"abvdf", ADAPTIVE_MEDIAN, ANGLE},
    {"amnfe", NONPARAMETRIC_EXPONENTIAL, DISTANCE},
    {"amnfg", NONPARAMETRIC_GAUSSIAN, DISTANCE},
    {"fmvmf", FAST_MODIFIED_MEDIAN, DISTANCE},
    {"ffnrf", FAST_FUZZY, DISTANCE},
    {"amf", MEAN, DISTANCE},
    {"wvmf", WEIGHTED, DISTANCE},
    {"wvdf", WEIGHTED, ANGLE},
    {"wddf", WEIGHTED, DIRECTIONAL},
    {"cwvmf", CENTRE_WEIGHTED, DISTANCE},
    {"cwvdf", CENTRE_WEIGHTED, ANGLE},
    {"cwddf", CENTRE_WEIGHTED, DIRECTIONAL},
    {"marginal_median", MARGINAL_MEDIAN, DISTANCE},
    {"spatial_median", SPATIAL_MEDIAN, DISTANCE},
    {"fastamf", ADAPTIVE_SWITCHING_MEAN, DISTANCE},
    {"fapgf", AVERAGING_PEER_GROUP, DISTANCE},
    {"rlsf", LOCAL_SIMILARITY, DISTANCE},
};

const Filter *vf_find_filter(const char *name)
{
    for (size_t i = 0; i < sizeof filters / sizeof *filters; i++)
        if (strcmp(filters[i].name, name) == 0)
            return &filters[i];
    return NULL;
}

const char *vf_filter_name(size_t index)
{
    return index < sizeof filters / sizeof *filters ? filters[index].name : NULL;
}
