"""The C library's calls, for other extensions to cimport. Python can call none of them."""

cdef extern from "vecfilt.h" nogil:
    const char *_version "vf_version"()
    const char *_status_text "vf_status_text"(vf_status)
    vf_image _wrap "vf_wrap"(const void *, vf_dtype, ptrdiff_t, ptrdiff_t, ptrdiff_t)
    bint _backend_is_usable "vf_backend_is_usable"(vf_backend)
    const char *_filter_name "vf_filter_name"(size_t)
    vf_status _default_settings "vf_default_settings"(const char *, vf_dtype, vf_settings *)
    vf_status _apply "vf_apply"(const vf_settings *, const vf_image *, const vf_image *)
    const char *_doubt_text "vf_doubt_text"(unsigned)
    vf_status _default_clean_options "vf_default_clean_options"(vf_clean_options *)
    vf_status _clean "vf_clean"(
        const vf_clean_options *, const vf_image *, const vf_image *, const vf_image *
    )
    vf_status _default_despeckle_options "vf_default_despeckle_options"(vf_despeckle_options *)
    vf_status _despeckle "vf_despeckle"(
        const vf_despeckle_options *, const vf_image *, const vf_image *, const vf_image *
    )
    vf_status _plan_apply "vf_plan_apply"(const vf_settings *, const vf_image *, vf_plan **)
    vf_status _plan_clean "vf_plan_clean"(const vf_clean_options *, const vf_image *, vf_plan **)
    vf_status _plan_despeckle "vf_plan_despeckle"(
        const vf_despeckle_options *, const vf_image *, vf_plan **
    )
    vf_status _run "vf_run"(vf_plan *, const vf_region *, const vf_image *, const vf_image *)
    unsigned _plan_doubts "vf_plan_doubts"(const vf_plan *)
    void _free_plan "vf_free_plan"(vf_plan *)
    vf_status _filter "vf_filter"(
        const vf_settings *, const vf_job *, const vf_image *, const vf_image *
    )
    vf_status _measure_deviation "vf_measure_deviation"(
        const vf_settings *, const vf_job *, vf_deviation *
    )

cdef extern from "internal.h" nogil:
    vf_status vf_filter_masked(
        const vf_settings *, const vf_job *, const vf_image *, const vf_image *, const vf_image *
    )


cdef const char *vf_version() noexcept nogil:
    return _version()


cdef const char *vf_status_text(vf_status status) noexcept nogil:
    return _status_text(status)


cdef vf_image vf_wrap(
    const void *data, vf_dtype dtype, ptrdiff_t rows, ptrdiff_t columns, ptrdiff_t channels
) noexcept nogil:
    return _wrap(data, dtype, rows, columns, channels)


cdef bint vf_backend_is_usable(vf_backend backend) noexcept nogil:
    return _backend_is_usable(backend)


cdef const char *vf_filter_name(size_t index) noexcept nogil:
    return _filter_name(index)


cdef vf_status vf_default_settings(
    const char *filter, vf_dtype dtype, vf_settings *settings
) noexcept nogil:
    return _default_settings(filter, dtype, settings)


cdef vf_status vf_apply(
    const vf_settings *settings, const vf_image *input, const vf_image *output
) noexcept nogil:
    return _apply(settings, input, output)


cdef const char *vf_doubt_text(unsigned doubts) noexcept nogil:
    return _doubt_text(doubts)


cdef vf_status vf_default_clean_options(vf_clean_options *options) noexcept nogil:
    return _default_clean_options(options)


cdef vf_status vf_clean(
    const vf_clean_options *options, const vf_image *input, const vf_image *output,
    const vf_image *replaced
) noexcept nogil:
    return _clean(options, input, output, replaced)


cdef vf_status vf_default_despeckle_options(vf_despeckle_options *options) noexcept nogil:
    return _default_despeckle_options(options)


cdef vf_status vf_despeckle(
    const vf_despeckle_options *options, const vf_image *input, const vf_image *output,
    const vf_image *replaced
) noexcept nogil:
    return _despeckle(options, input, output, replaced)


cdef vf_status vf_plan_apply(
    const vf_settings *settings, const vf_image *input, vf_plan **plan
) noexcept nogil:
    return _plan_apply(settings, input, plan)


cdef vf_status vf_plan_clean(
    const vf_clean_options *options, const vf_image *input, vf_plan **plan
) noexcept nogil:
    return _plan_clean(options, input, plan)


cdef vf_status vf_plan_despeckle(
    const vf_despeckle_options *options, const vf_image *input, vf_plan **plan
) noexcept nogil:
    return _plan_despeckle(options, input, plan)


cdef vf_status vf_run(
    vf_plan *plan, const vf_region *region, const vf_image *output, const vf_image *replaced
) noexcept nogil:
    return _run(plan, region, output, replaced)


cdef unsigned vf_plan_doubts(const vf_plan *plan) noexcept nogil:
    return _plan_doubts(plan)


cdef void vf_free_plan(vf_plan *plan) noexcept nogil:
    _free_plan(plan)


cdef vf_status vf_filter(
    const vf_settings *settings, const vf_job *job, const vf_image *output, const vf_image *replaced
) noexcept nogil:
    return _filter(settings, job, output, replaced)


cdef vf_status vf_measure_deviation(
    const vf_settings *settings, const vf_job *job, vf_deviation *deviation
) noexcept nogil:
    return _measure_deviation(settings, job, deviation)


cdef vf_status _filter_with_mask(
    const vf_settings *settings, const vf_job *job, const vf_image *mask, const vf_image *output,
    const vf_image *replaced
) noexcept nogil:
    return vf_filter_masked(settings, job, mask, output, replaced)
